//! Each operation of the kernel, at its edges.

use crate::{assert_rules, function};

#[test]
fn ints() {
    let table = r#"
        [int.of(2.9), int.of(-2.9), int.of(-0.0), int.of(5e-324)] ~> [2, -2, 0, 0]
        int.of(1e23) ~> 99999999999999991611392
        [int.wrap(127, 8), int.wrap(128, 8), int.wrap(-129, 8)] ~> [127, -128, 127]
        [int.wrap(1, 1), int.wrap(-5, 200)] ~> [-1, -5]
        int.wrap(9223372036854775808, 64) ~> -9223372036854775808
        int.wrap(int.pow(3, 100), 65) ~> -2984622845537545263
        [int.floor_div(-7, 2), int.floor_div(7, -2), int.floor_div(-7, -2)] ~> [-4, -4, 3]
        int.floor_div(-9223372036854775808, -1) ~> 9223372036854775808
        int.floor_div(-18446744073709551617, 2) ~> -9223372036854775809
        [int.pow(0, 0), int.pow(-2, 3), int.pow(2, 64)] ~> [1, -8, 18446744073709551616]
        [int.pow(x, int.pow(10, 30) + 1) for x in [-1, 0, 1]] ~> [-1, 0, 1]
        [int.and(-2, 7), int.or(-8, 3), int.xor(-1, 5)] ~> [6, -5, -6]
        int.and(-1, 18446744073709551616) ~> 18446744073709551616
        int.or(-18446744073709551616, 1) ~> -18446744073709551615
        int.xor(-1, 18446744073709551616) ~> -18446744073709551617
        [int.shift(1, 63), int.shift(-1, 64)] ~> [9223372036854775808, -18446744073709551616]
        [int.shift(-5, -1), int.shift(-1, -64), int.shift(5, -64)] ~> [-3, -1, 0]
        [int.shift(0, int.pow(10, 30)), int.shift(-4, -int.pow(10, 30))] ~> [0, -1]
        [int.bits(x) for x in [0, 255, -256, 18446744073709551616]] ~> [0, 8, 9, 65]
        [int.read("fF", 16), int.read("007", 10), int.read("z", 36)] ~> [255, 7, 35]
        [int.read(x, 2) for x in ["", "-1", "+1", "2", "1_0"]] ~> [null, null, null, null, null]
        int.read("018446744073709551616", 10) ~> 18446744073709551616
        [int.text(-255, 16), int.text(0, 2), int.text(35, 36)] ~> ["-ff", "0", "z"]
    "#;
    assert_rules("", table);
}

#[test]
fn floats() {
    let table = r#"
        float.of(9007199254740993) ~> 9007199254740992.0
        float.of(9007199254740995) ~> 9007199254740996.0
        [float.of(1.5), float.of(-int.pow(10, 309))] ~> [1.5, -inf]
        float.of(int.pow(2, 1024) - int.pow(2, 970) - 1) ~> 1.7976931348623157e308
        float.ratio(int.pow(10, 400), 3 * int.pow(10, 400)) ~> 0.3333333333333333
        [float.ratio(n, int.pow(2, 1075)) for n in [1, 2, 3]] ~> [0.0, 5e-324, 1e-323]
        [float.rem(-5.5, 2.0), float.rem(-4.0, 2.0), float.rem(1e308, 3.0)] ~> [-1.5, -0.0, 2.0]
        [float.rem(1.0, 0.0), float.rem(infinity, 1.0), float.rem(1.0, infinity)] ~> [nan, nan, 1.0]
        [float.floor(x) for x in [-0.5, -0.0, 0.5, infinity, nan]] ~> [-1.0, -0.0, 0.0, inf, nan]
        [float.finite(x) for x in [1e308, -infinity, nan]] ~> [true, false, false]
        [float.pow(2.0, 0.5), float.pow(2.0, -1074.0)] ~> [1.4142135623730951, 5e-324]
        [float.pow(nan, 0.0), float.pow(1.0, nan), float.pow(-1.0, infinity)] ~> [1.0, 1.0, 1.0]
        [float.pow(-8.0, 0.5), float.pow(-0.0, -1.0), float.pow(-0.0, 3.0)] ~> [nan, -inf, -0.0]
        [float.bits(1.0), float.bits(-0.0)] ~> [4607182418800017408, -9223372036854775808]
        [float.of_bits(1), float.of_bits(-4616189618054758400)] ~> [5e-324, -1.0]
        [float.bits(0.0 / 0.0), float.bits(float.pow(-1.0, 0.5)) < 0] ~> [-2251799813685248, true]
        [float.read(x) for x in ["+1", "-.5", "5.", "1E2", "-0"]] ~> [1.0, -0.5, 5.0, 100.0, -0.0]
        [float.read("1e999"), float.read("1e-999")] ~> [inf, 0.0]
        any x in ["", ".", "1e", " 1", "inf", "NaN", "0x1"] where float.read(x) != null ~> false
        [float.digits(x) for x in [0.05, -12.5, 1e23]] ~> [["5", -1], ["125", 2], ["1", 24]]
        [float.digits(5e-324), float.digits(0.0)] ~> [["5", -323], ["0", 1]]
        [float.rounded_digits(x, 1) for x in [2.5, 3.5, 9.9]] ~> [["2", 1], ["4", 1], ["1", 2]]
        float.rounded_digits(0.1, 20) ~> ["10000000000000000555", 0]
        number.compare(9007199254740993, 9007199254740992.0) ~> 1
        number.compare(int.pow(2, 127) - 1, float.of(int.pow(2, 127))) ~> -1
        [number.compare(-0.5, 0), number.compare(0, -0.0), number.compare(2, 1)] ~> [-1, 0, 1]
        [number.compare(int.pow(10, 400), infinity), number.compare(nan, 1)] ~> [-1, null]
    "#;
    assert_rules("", table);
}

#[test]
fn texts() {
    let table = r#"
        [text.match("ac", "(a)(b)?(c)"), text.match("", "a*")] ~> [["a", "", "c"], []]
        [text.match("ab", "a"), text.match("ba", "a"), text.match("a\n", "a")] ~> [null, null, null]
        text.match("ab", "(a|ab)") ~> ["ab"]
        [text.match("é", "(.)"), text.match("\xff", ".")] ~> [["é"], null]
        text.match("\xff\n", "((?s-u:.)*)") ~> ["\xff\n"]
        [text.find("abab", "ab", from) for from in [0, 1, 3, 4]] ~> [0, 2, null, null]
        [text.find("éa", "a", 0), text.find("ab", "", 2)] ~> [2, 2]
        [text.points("é😀"), text.units("é😀")] ~> [[233, 128512], [233, 55357, 56832]]
        [text.points("\xed\xa0\x80"), text.units("a\xed\xbf\xbf")] ~> [[55296], [97, 57343]]
        [text.points("\xff"), text.units("\xc3"), text.points("")] ~> [null, null, []]
        [text.of_points([233, 0xd800]), text.of_bytes([97, 255])] ~> ["é\xed\xa0\x80", "a\xff"]
        text.of_points([0x10ffff]) == "\xf4\x8f\xbf\xbf" ~> true
        text.unescape(r"a\n\\n", "string") ~> "a\n\\n"
    "#;
    assert_rules("", table);
}

#[test]
fn sequences() {
    let table = r#"
        [seq.length("é"), seq.length([]), seq.length([[1, 2]])] ~> [2, 0, 1]
        [seq.slice("abc", 1, 3), seq.slice("abc", 3, 3), seq.slice([1, 2], 0, 1)] ~> ["bc", "", [1]]
        [seq.repeat("ab", 2), seq.repeat([1], 0), seq.repeat("a", -1)] ~> ["abab", [], ""]
        seq.repeat("", 1000000000000) ~> ""
        [seq.join([], "-"), seq.join(["a", "", "b"], "-")] ~> ["", "a--b"]
        seq.join([[1], [2, 3]], [0]) ~> [1, 0, 2, 3]
        [seq.range(-1, 2), seq.range(2, 2), seq.range(3, 1)] ~> [[-1, 0, 1], [], []]
        seq.range(18446744073709551616, 18446744073709551617) ~> [18446744073709551616]
        let x = [1, 2, 3]; [seq.splice(x, 1, 2, [8, 9]) == x, x] ~> [true, [1, 8, 9, 3]]
        let x = [1, 2]; seq.splice(x, 1, 1, x) ~> [1, 1, 2, 2]
    "#;
    assert_rules("", table);
}

#[test]
fn maps_values_and_functions() {
    let pack = function("set_of(keys)", "fold m = map.new() for key in keys do map.set(m, key, 0)");
    let table = r#"
        let m = map.new(); [map.has(m, 1), map.get(m, 1), m] ~> [false, null, {}]
        let m = map.set(map.new(), 1, null); [map.has(m, 1), m] ~> [true, {1 => null}]
        map.keys(set_of([3, 1, 2, 1])) ~> [3, 1, 2]
        map.keys(set_of([1, 1.0, "1", 0.0, -0.0, nan, nan])) ~> [1, 1.0, "1", 0.0, -0.0, nan]
        map.keys(set_of(["ab", "a" + "b", [], []])) ~> ["ab", [], []]
        map.has(set_of([int.pow(2, 70)]), int.shift(1, 70)) ~> true
        map.keys(map.set(map.remove(set_of([1, 2, 3]), 1), 1, 0)) ~> [2, 3, 1]
        let m = set_of([1]); [map.remove(m, 2) == m, m] ~> [true, {1 => 0}]
        let x = map.set([1], "k", 2); [map.get(x, "k"), x] ~> [2, [1]]
        [value.type(x) for x in [null, 1, "", [], min]] ~> ["null", "int", "string", "list", "fun…"]
        let x = []; [value.address(y) == value.address(x) for y in [x, []]] ~> [true, false]
        [value.address(1), value.address([]) is int] ~> [null, true]
        [function.call(min, null, [2, 1]), function.parameters(min)] ~> [1, 2]
        function.call(1, null, []) ~> unspecified…
        variable.exists("nobody") ~> false
    "#;
    assert_rules(&pack, table);
}

#[test]
fn misuse_is_a_fault_of_the_pack() {
    let rules = r#"
        1 + 1.0 | 1 == 1.0 | "a" < 1 | [] < [] | "a" + [] | "a" * 2 | -"a" | 1 / 0 | 1 % 0
        not 1 | 1 and true | if 1 then 2 else 3 | any x in [1] where x | [x for x in 1]
        [1][1] | [1][-1] | [1][0.0] | ""[0] | [1][int.pow(2, 64)] | let [x, y] = [1]; x
        let x = 1; x(2) | let x = 1; x.slot = 2 | 1 as string | 1.5 as int | "a" as list
        int.of(nan) | int.of(infinity) | int.of("1") | int.wrap(1, 0) | int.wrap(1.0, 8)
        int.floor_div(1, 0) | int.pow(2, -1) | int.and(1, true) | int.shift(1, 0.5)
        int.bits(null) | int.read("1", 1) | int.read(1, 10) | int.text(1, 37)
        float.of("1") | float.ratio(1, 0) | float.rem(1, 2) | float.floor(1) | float.pow(2, 2)
        float.bits(1) | float.of_bits(1.0) | float.read(1) | float.digits(nan)
        float.rounded_digits(1.0, 0) | number.compare("a", 1) | number.compare(nan, "a")
        text.match(1, "a") | text.find("a", "a", 2) | text.find("a", "a", -1) | text.points([])
        text.of_points([0x110000]) | text.of_points([-1]) | text.of_bytes([256])
        text.unescape(1, "string") | output.write(1) | variable.exists(1)
        seq.length(1) | seq.slice("ab", 1, 0) | seq.slice([], 0, 1) | seq.repeat(1, 2)
        seq.join([1], "") | seq.join(["a"], []) | seq.range(0.0, 2.0) | seq.splice("a", 0, 0, "b")
        seq.splice([], 1, 1, []) | map.get(1, 1) | map.set("a", 1, 1) | map.keys(null)
        function.call(min, null, 1) | function.call(min, null, [1]) | function.parameters(1)
    "#;
    let rules = rules.trim().lines().flat_map(|line| line.split(" | "));
    let row = |rule| format!("{rule} ~> unsupported: a fault of the pack: …\n");
    assert_rules("", &rules.map(row).collect::<String>());
}
