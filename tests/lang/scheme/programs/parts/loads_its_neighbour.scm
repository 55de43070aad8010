(load "defines.scm")
