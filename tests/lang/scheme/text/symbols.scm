(write (map symbol->string '(1+ -1+ 2d ... ->x a.b |a b| |\x41;| || Я)))
(newline) ; => ("1+" "-1+" "2d" "..." "->x" "a.b" "a b" "A" "" "Я")
