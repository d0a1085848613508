local limit, crossed, found = 5000000, {}, 0
for n = 1, limit do crossed[n] = false end
for n = 2, limit do
  if not crossed[n] then
    for multiple = n * n, limit, n do crossed[multiple] = true end
    found = found + 1
  end
end
print(found)
