local seed, inside, round = 1, 0, 0
while round < 5000000 do
  seed = (seed * 48271) % 2147483647
  local x = seed % 10000
  local y = seed // 10000 % 10000
  if x * x + y * y < 100000000 or x == y then inside = inside + 1 end
  round = round + 1
end
print(inside)
