if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,192-255,'
syntax keyword seamKeyword let rec in fn if then else match with end
syntax keyword seamKeyword open data extend import cast box unbox
syntax keyword seamBoolean true false
syntax match seamType /\<\u\k*\|?\%(data\>\|open\>\)\=\|[⋆★]/
syntax match seamNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][+-]\=\d\+\)\=/
syntax region seamString start=/"/ skip=/\\./ end=/"\|$/
syntax match seamComment "//.*"
syntax region seamBlockComment start="/\*" end="\*/" contains=seamBlockComment

highlight default link seamKeyword Keyword
highlight default link seamBoolean Boolean
highlight default link seamType Type
highlight default link seamNumber Number
highlight default link seamString String
highlight default link seamComment Comment
highlight default link seamBlockComment Comment

let b:current_syntax = "seam"
