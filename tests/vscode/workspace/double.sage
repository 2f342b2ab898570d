let double x : Int = x + x;;

double 21;;
