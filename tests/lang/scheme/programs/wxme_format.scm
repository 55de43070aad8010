#reader(lib"read.ss""wxme")WXME0109 ## 
; error: Save Definitions as Text
