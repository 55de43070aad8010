(import (scheme base) (srfi 151))
(arithmetic-shift 1 (expt 10 30)) ; error: memory
