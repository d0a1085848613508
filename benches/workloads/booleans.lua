local count = 0
for n = 2, 300000 do
  local prime, d = true, 2
  while prime and d * d <= n do
    prime = n % d ~= 0
    d = d + 1
  end
  if prime then count = count + 1 end
end
print(count)
