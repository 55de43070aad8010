(exact +inf.0) ; error: a finite number
