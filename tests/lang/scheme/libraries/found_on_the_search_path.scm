; flags: --echo -I vendor
(import (scheme base) (greeting))
word ; => hello
