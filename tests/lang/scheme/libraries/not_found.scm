(import (scheme base) (no such 1))
; error: there is no library (no such 1)
; error: no/such/1.sld
