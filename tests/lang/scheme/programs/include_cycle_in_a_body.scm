(let () (include "parts/includes_itself.scm") 1) ; error: the file includes itself
