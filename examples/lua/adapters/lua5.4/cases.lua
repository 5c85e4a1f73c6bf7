-- Runs each case as a chunk of its own, in Lua 5.2 and later and in LuaJIT.

-- Without integers, as in LuaJIT, a number stands for one if it is whole and all its digits are exact.
local number_type = math.type or function(number)
  local is_whole = number % 1 == 0 and math.abs(number) <= 2 ^ 53 and 1 / number ~= -math.huge
  return is_whole and "integer" or "float"
end

local function hex(byte)
  return string.format("%02x", byte:byte())
end

local function encode(value)
  if value == nil then
    return '{"type":"null"}'
  elseif type(value) == "boolean" then
    return string.format('{"type":"bool","value":%s}', tostring(value))
  elseif type(value) == "string" then
    return string.format('{"type":"string","hex":"%s"}', (value:gsub(".", hex)))
  elseif type(value) ~= "number" then
    return string.format('{"type":"%s"}', type(value) == "function" and "function" or "object")
  elseif number_type(value) == "integer" then
    return string.format('{"type":"int","value":"%d"}', value)
  end
  local digits = value ~= value and "nan" or string.format("%.17g", value)
  return string.format('{"type":"float","value":"%s"}', digits)
end

local function refusal(phase, message)
  return '"error","phase":"' .. phase .. '","message":{{quote}}' .. tostring(message) .. "{{quote}}"
end

local function outcome(program)
  local globals = setmetatable({}, { __index = _G })
  local chunk, problem = load(program, "=case", "t", globals)
  if not chunk then
    return refusal("syntax", problem)
  end
  local ok, result = pcall(chunk)
  return ok and '"value","value":' .. encode(result) or refusal("runtime", result)
end

local function run(id, program)
  io.write('{{mark}}{"id":', id, ',"outcome":', outcome(program), "}\n")
  io.flush()
end

{{#cases}}
run({{id}}, "{{setup:decimal}}\nreturn {{expr:decimal}}")
{{/cases}}
