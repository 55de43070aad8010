-- Integer loops: counts primes by trial division.

local function is_prime(n)
  local d = 2
  while d * d <= n and n % d ~= 0 do d = d + 1 end
  return d * d > n
end

local count = 0
for n = 2, 700000 do
  if is_prime(n) then count = count + 1 end
end
print(count)
