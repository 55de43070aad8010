(define-library (shapes ring) (import (shapes ring)))
