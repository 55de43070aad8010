(define loaded 3)
'not-echoed
