-- Floating point: escape times in the Mandelbrot set, weighted by distance.

local function escape(cx, cy)
  local x, y, steps = 0.0, 0.0, 0
  while steps < 100 and x * x + y * y < 4.0 do
    x, y = x * x - y * y + cx, 2.0 * x * y + cy
    steps = steps + 1
  end
  return steps
end

local size, sum = 600, 0.0
for row = 1, size do
  for column = 1, size do
    local cx, cy = 3.0 * column / size - 2.0, 3.0 * row / size - 1.5
    sum = sum + escape(cx, cy) * math.sqrt(cx * cx + cy * cy)
  end
end
print(math.floor(sum))
