-- Evaluation of code made at run time: a new function each turn, which is called once.

local template = "return function(x) if x < %d then return x + %d else return x * 3 - %d end end"

local total = 0
for i = 1, 50000 do
  total = load(template:format(i, i, i))()(total) % 1000003
end
print(total)
