(display #e1e999999999) ; error: memory
