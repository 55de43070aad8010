-- Macros in a hot loop. Lua and Python have none, so theirs is written out.

local total = 0
for i = 1, 20000000 do
  local low = i % 7
  local high = low * 3
  if low ~= 0 then total = total + high end
  if total >= 1000 then total = total - 1000 end
end
print(total)
