local linked = 0
for i = 1, 3000000 do
  local a = {i}
  local b = {a}
  a[1] = b
  if b[1] == a then linked = linked + 1 end
end
print(linked)
