-- Strings: joins, cuts and changes the case of short ones, and hashes their characters.

local function hash_text(text, hash)
  for i = 1, #text do hash = (hash * 31 + text:byte(i)) % 1000003 end
  return hash
end

local hash = 0
for i = 1, 400000 do
  local line = "item " .. i .. " of the list, code " .. hash
  local label = line:sub(1, 4):upper() .. line:sub(5, 20)
  hash = hash_text(label, hash + #line)
end
print(hash)
