(< 2 1 'three) ; error: a real number
