(import (only (scheme base) quote define) (scheme write))
(display 'seen) ; => seen
(car '(1)) ; error: car
