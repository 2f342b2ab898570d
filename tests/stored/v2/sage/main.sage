let rec wrap (n:Int) : Int = if[Int] n < 1000003 then n else wrap (n - 1000003);;
let rec mix (n:Int) (rounds:Int) : Int =
  if[Int] rounds <= 0 then n else mix (wrap (mul n 3 + 1)) (rounds - 1);;
let Lucky : * = (n:Int. not (mix n 60 = 70284));;

let admit (x:Int) : Lucky = x;;
let shifted (x:Int) : Lucky = let y = x + 2 in y;;
