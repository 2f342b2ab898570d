//! The programs that are measured. Those in Python do the same work as their twins.

#[derive(Clone, Copy)]
pub(crate) enum Language {
    Seam,
    Python,
}

/// Three functions in 15 lines: typed, half typed and untyped. `$n` numbers them, and `$m` is the
/// number of an earlier group.
const GROUP: [&str; 2] = [
    "\
let price$n (count: Int) (unit: Int) : Int =
  let gross = count * unit + $n in
  if gross > 500 && count > 3 then gross - price$m 1 unit
  else gross

let ship$n (weight: Int) zone : Int =
  let rate = fn (grams: Int) => grams * 2 + zone in
  if weight < 1000 then rate weight
  else rate 1000 + price$m weight 3

let quote$n order express =
  let parts = (price$n order 12, ship$m order 2) in
  if express then fst parts + 2 * snd parts
  else fst parts + snd parts

",
    "\
def price$n(count: int, unit: int) -> int:
    gross = count * unit + $n
    if gross > 500 and count > 3: return gross - price$m(1, unit)
    return gross

def ship$n(weight: int, zone) -> int:
    def rate(grams: int): return grams * 2 + zone
    if weight < 1000: return rate(weight)
    return rate(1000) + price$m(weight, 3)

def quote$n(order, express):
    parts = (price$n(order, 12), ship$m(order, 2))
    if express: return parts[0] + 2 * parts[1]
    return parts[0] + parts[1]

",
];

/// The function that the edits change.
const MARKED: [&str; 2] = [
    "let marked (mark: Int) : Bool = mark > 7777\nlet reader = marked 1\n",
    "def marked(mark: int) -> bool: return mark > 7777\nreader = marked(1)\n",
];

fn with_mark_in_the_middle(language: Language, mut parts: Vec<String>) -> String {
    parts.insert(parts.len() / 2, MARKED[language as usize].to_owned());
    parts.concat()
}

pub(crate) fn module(language: Language, lines: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let group = |n: usize| {
        let earlier = random.usize(..n.max(1)).to_string();
        GROUP[language as usize].replace("$n", &n.to_string()).replace("$m", &earlier)
    };
    with_mark_in_the_middle(language, (0..lines / 15).map(group).collect())
}

pub(crate) fn proofs(obligations: usize) -> String {
    let function = |n| {
        format!(
            "let gap{n} (lo: Nat) (hi: {{h: Int | h > lo}}) : {{g: Nat | g <= hi}} =\n  \
             if lo > {n} then hi - lo else lo + 1\n"
        )
    };
    with_mark_in_the_middle(Language::Seam, (0..obligations / 2).map(function).collect())
}

/// One line in five has an obligation.
pub(crate) fn long_function(lines: usize) -> String {
    let line = |n: usize| match n % 5 {
        _ if n == lines / 2 => format!("  let x{} = if x{n} > 7777 then 0 else x{n} in\n", n + 1),
        0 => format!("  let x{} : Nat = if x{n} < 0 then 0 else x{n} in\n", n + 1),
        _ => format!("  let x{} = x{n} * 3 - {n} in\n", n + 1),
    };
    format!("let long (x0: Int) : Int =\n{}  x{lines}\n", (0..lines).map(line).collect::<String>())
}

/// Keeps each annotation between `<<` and `>>`, or puts `?` in its place.
pub(crate) fn annotated(template: &str, mut keeps: impl FnMut() -> bool) -> String {
    let part = |part: &str| match part.split_once(">>") {
        Some((ty, rest)) => format!("{}{rest}", if keeps() { ty } else { "?" }),
        None => part.to_owned(),
    };
    template.split("<<").map(part).collect()
}

pub(crate) const RUNS: [(&str, &str, &str); 4] = [
    (
        "calls",
        "let tak (x: <<Int>>) (y: <<Int>>) (z: <<Int>>) : <<Int>> =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z
tak 27 18 9",
        "def tak(x, y, z):
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) if y < x else z
print(tak(27, 18, 9))",
    ),
    (
        "closures",
        "let twice (f: <<Int -> Int>>) : <<Int -> Int>> = fn (x: <<Int>>) => f (f x)
let scale (k: <<Int>>) : <<Int -> Int>> = fn (x: <<Int>>) => (x * k + 1) % 65521
let go (n: <<Int>>) (x: <<Int>>) : <<Int>> = if n == 0 then x else go (n - 1) (twice (scale n) x)
go 2000000 1",
        "def twice(f): return lambda x: f(f(x))
def scale(k): return lambda x: (x * k + 1) % 65521
def go(n, x):
    while n: n, x = n - 1, twice(scale(n))(x)
    return x
print(go(2000000, 1))",
    ),
    (
        "data",
        "data Expr = Number <<Int>> | Add <<Expr>> <<Expr>> | Negate <<Expr>>
let grow (depth: <<Int>>) : <<Expr>> =
  if depth == 0 then Number 1 else Add (grow (depth - 1)) (Negate (Negate (grow (depth - 1))))
let value (e: <<Expr>>) : <<Int>> =
  match e with | Number n => n | Add a b => value a + value b | Negate a => 0 - value a end
value (grow 20)",
        "import gc; gc.disable()
def grow(depth):
    return (0, 1) if depth == 0 else (1, grow(depth - 1), (2, (2, grow(depth - 1))))
def value(e):
    if e[0] == 0: return e[1]
    return value(e[1]) + value(e[2]) if e[0] == 1 else 0 - value(e[1])
print(value(grow(20)))",
    ),
    (
        "lists",
        "let insert (x: <<Int>>) (xs: <<List Int>>) : <<List Int>> =
  match xs with | [] => [x] | y :: rest => if x <= y then x :: xs else y :: insert x rest end
let sort (n: <<Int>>) (xs: <<List Int>>) : <<List Int>> =
  if n == 0 then xs else sort (n - 1) (insert (n * 7919 % 10007) xs)
length (sort 5000 [])",
        "import gc, sys; gc.disable(); sys.setrecursionlimit(100000)
def insert(x, xs):
    if xs is None or x <= xs[0]: return (x, xs)
    return (xs[0], insert(x, xs[1]))
xs, count = None, 0
for n in range(5000, 0, -1): xs = insert(n * 7919 % 10007, xs)
while xs: xs, count = xs[1], count + 1
print(count)",
    ),
];
