;;; What the derived forms call at run time.
