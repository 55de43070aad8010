(write '(a #| b #| c |# |# #;(d) #; #; e f . #;g h #;i)) (newline) ; => (a . h)
