{{setup}}
{{unique}}_result = ({{expr}})

# The encoder comes after the case, so that the case runs as it would in a file of its own. It avoids
# what is under test and known to be faulty: `[]`, `!=`, `||=` and `&&=`.

def {{unique}}_tag(kind, json)
  "{\"type\":\"<(kind)>\",\"value\":<(json)>}"
end

def {{unique}}_append(items, item)
  when items == ""
    item
  else
    "<(items)>,<(item)>"
  end
end

def {{unique}}_float("Infinity");  "inf";  end
def {{unique}}_float("-Infinity"); "-inf"; end
def {{unique}}_float("NaN");       "nan";  end
def {{unique}}_float(digits);      digits; end

def {{unique}}_encode(value, depth)
  when depth > 100
    raise "a collection is inside itself"
  end
  kind = value.type.to_s
  items = ""
  when kind == "Nil"
    "{\"type\":\"null\"}"
  when kind == "Boolean"
    {{unique}}_tag("bool", value)
  when kind == "Integer"
    {{unique}}_tag("int", "\"<(value)>\"")
  when kind == "Float"
    {{unique}}_tag("float", "\"<({{unique}}_float(value.to_s))>\"")
  when kind == "String"
    {{unique}}_tag("string", "{{quote}}<(value)>{{quote}}")
  when kind == "Symbol"
    {{unique}}_tag("symbol", "{{quote}}<(value)>{{quote}}")
  when kind == "List"
    value.each do |item|
      items = {{unique}}_append(items, {{unique}}_encode(item, depth + 1))
    end
    {{unique}}_tag("list", "[<(items)>]")
  when kind == "Map"
    value.each do |key, item|
      pair = "[<({{unique}}_encode(key, depth + 1))>,<({{unique}}_encode(item, depth + 1))>]"
      items = {{unique}}_append(items, pair)
    end
    {{unique}}_tag("map", "[<(items)>]")
  when kind == "Functor"
    "{\"type\":\"function\"}"
  else
    "{\"type\":\"object\"}"
  end
end

# A failure here is the encoder's, and must not pass for an error of the case.
def {{unique}}_respond(value)
  "{\"outcome\":\"value\",\"value\":<({{unique}}_encode(value, 0))>}"
rescue problem
  "{\"outcome\":\"unsupported\",\"reason\":{{quote}}cannot encode the result: <(problem)>{{quote}}}"
end

STDOUT.write("{{mark}}<({{unique}}_respond({{unique}}_result))>\n")
