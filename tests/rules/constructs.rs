//! Each row of "The language" in docs/rules.md.

use crate::{assert_rules, function, operators};

#[test]
fn constants() {
    let table = r#"
        [1, 0xff, 1.5, true, false, null, []] ~> [1, 255, 1.5, true, false, null, []]
        340282366920938463463374607431768211457 ~> 340282366920938463463374607431768211457
        0xffffffffffffffffff ~> 4722366482869645213695
        [1e3, 2.5e-3] ~> [1000.0, 0.0025]
        "a\n\t\"\\" ~> "a\n\t\"\\"
        "\xff\u{e9}" ~> "\xffé"
        r"\d" ~> "\\d"
        "a # b" # a comment ~> "a # b"
    "#;
    assert_rules("", table);
}

#[test]
fn arithmetic_is_exact_on_ints_and_ieee_754_on_floats() {
    let table = r#"
        [7 / 2, -7 / 2, 7 / -2, 7 % -2, -7 % 2] ~> [3, -3, -3, 1, -1]
        9223372036854775807 + 1 ~> 9223372036854775808
        -9223372036854775808 - 1 ~> -9223372036854775809
        (-9223372036854775807 - 1) / -1 ~> 9223372036854775808
        (-9223372036854775807 - 1) % -1 ~> 0
        -(-9223372036854775807 - 1) ~> 9223372036854775808
        4294967296 * 4294967296 ~> 18446744073709551616
        [-18446744073709551617 / 2, -18446744073709551617 % 2] ~> [-9223372036854775808, -1]
        18446744073709551616 - 18446744073709551615 == 1 ~> true
        [0.1 + 0.2, 1e308 * 10.0, -1.0 / 0.0, 0.0 / 0.0] ~> [0.30000000000000004, inf, -inf, nan]
        [-0.0, 0.0 - 0.0, -5.5 % 2.0] ~> [-0.0, 0.0, -1.5]
        ["a" + "b", [1] + [2]] ~> ["ab", [1, 2]]
    "#;
    assert_rules("", table);
}

#[test]
fn comparisons() {
    let table = r#"
        [1 < 2, 2 <= 2, 2 > 2, 1 >= 2] ~> [true, true, false, false]
        ["Z" < "a", "a" < "ab", "\u{ffff}" < "\u{10000}"] ~> [true, true, true]
        [nan < 1.0, nan >= 1.0, nan == nan, nan != nan] ~> [false, false, false, true]
        [0.0 == -0.0, "a" + "b" == "ab", null == null] ~> [true, true, true]
        [1 == "1", 0 == null, false == null, true != false] ~> [false, false, false, true]
        let x = [1]; [x == x, x == [1], map.new() == map.new()] ~> [true, false, false]
        [min == min, min == max] ~> [true, false]
    "#;
    assert_rules("", table);
}

#[test]
fn logic_stops_early_and_operators_bind_as_listed() {
    let table = "
        [true or error, false and error, not false] ~> [true, false, true]
        true or false and false ~> true
        not false and false ~> false
        not 1 == 2 ~> true
        [1 + 2 * 3, 10 - 3 - 2, 100 / 10 / 5, -2 + 3] ~> [7, 5, 2, 1]
        1 + 2 is int ~> true
        if true then 1 else 2 + 3 ~> 1
        (if true then 1 else 2) + 3 ~> 4
    ";
    assert_rules("", table);
}

#[test]
fn several_types_share_a_kind() {
    let types = "[types]
        uint.kind = 'int'
        undefined.kind = 'null'
        bytes.kind = 'string'
        set.kind = 'list'
        index = { kind = 'int', wire = 'int', wire_value = 'a + 1' }";
    let table = r#"
        [3 as uint, uint(3), uint(3) as int, uint(3) + uint(1)] ~> [uint(3), uint(3), 3, 4]
        1 + 2 as uint ~> uint(3)
        [uint(3) is uint, 3 is uint, uint(3) is int] ~> [true, false, false]
        [1 is int|float, "a" is not int|float, 1.0 is not float] ~> [true, true, false]
        [uint(3) == 3, undefined == null, bytes("a") == "a"] ~> [true, true, true]
        [undefined, undefined is null, value.type(undefined)] ~> [<undefined>, false, "undefined"]
        [seq.slice(bytes("abc"), 1, 2), seq.repeat(bytes("a"), 2)] ~> [bytes("b"), bytes("aa")]
        seq.join(["a", "b"], bytes("-")) ~> bytes("a-b")
        [2, 1] as set ~> set([2, 1])
        map.has(map.set(map.new(), 3, 0), uint(3)) ~> false
        magnitude(uint(3)) ~> uint(3)
        4 as index ~> 5
    "#;
    assert_rules(types, table);
}

#[test]
fn lists_become_the_other_kinds() {
    let types = "[types]\ntuple = {}\nmaybe = {}\nrange = {}\nslice = {}\nchar = {}\nsymbol = {}";
    let table = r#"
        [[1, "a"] as tuple, [] as maybe, [1] as maybe] ~> [(1, "a"), none, yes(1)]
        [[0, 5, true] as range, [5, null, false] as range] ~> [0..=5, 5..]
        [[1, 2, 3], 1, 3] as slice ~> [2, 3]
        ["c" as char, "name" as symbol] ~> ['c', :name]
        [1] as range ~> unsupported: a fault of the pack…
        [[1], 1] as slice ~> unsupported: a fault of the pack…
        [1, 2] as maybe ~> unsupported: a fault of the pack…
        "" as char ~> unsupported: a fault of the pack…
    "#;
    assert_rules(types, table);
}

#[test]
fn calls() {
    let pack = [
        function("twice(f, x)", "f(f(x))"),
        function("double(x)", "x * 2"),
        function("max(x, y)", "\"the pack's\""),
        function("shared", "map.new()"),
        operators("plus-one | arity = 1 | a + 1\nnot | forms = ['!_'] | a == 0"),
    ];
    let table = r#"
        [double(4), twice(double, 3), min(...[2, 1])] ~> [8, 12, 1]
        [plus_one(1), twice(plus_one, 1), `not`(0)] ~> [2, 3, true]
        [max(1, 2), format_fixed(0.5, 1)] ~> ["the pack's", "0.5"]
        map.set(shared, 1, 2); map.get(shared, 1) ~> 2
        map.has(shared, 1) ~> false
        let f = double; f(1, 2) ~> unsupported: a fault of the pack…
        double(...[1, 2]) ~> unsupported: a fault of the pack…
    "#;
    assert_rules(&pack.concat(), table);
}

#[test]
fn names_steps_and_slots() {
    let table = r#"
        [[4, 5][1], "é"[0], [[1, 2]][0][1]] ~> [5, 195, 2]
        let x = 1 let x = x + 1; x ~> 2
        let [x, y] = [1, 2]; y - x ~> 1
        let x = 1; (let x = 2; x) + x ~> 3
        let x = []; [x.class, (x.class = 5; x.class), x] ~> [null, 5, []]
        let m = map.new(); m.meta = 1; map.keys(m) ~> []
        output.write("a"); output.write("b"); 1 ~> 1, printing "ab"
        if false then error; 1 ~> 1
        if true then (output.write("a"); output.write("b")); 1 ~> 1, printing "ab"
        if false then 1 else if true then 2 else 3 ~> 2
    "#;
    assert_rules("", table);
}

#[test]
fn loops() {
    let table = r#"
        [x * x for x in [1, 2, 3]] ~> [1, 4, 9]
        [x for x in seq.range(0, 6) where x % 2 == 1] ~> [1, 3, 5]
        [x for x in "ab"] ~> [97, 98]
        [[x + y for y in [1, 2]] for x in [10, 20]] ~> [[11, 12], [21, 22]]
        find x in [1, 2, 3] where x > 1 then x * 10 else 0 ~> 20
        find x in [] where true then x else "none" ~> "none"
        any x in [1, "never looked at"] where x < 2 ~> true
        any x in [] where true ~> false
        fold total = 0 for x in [1, 2, 3] do total * 10 + x ~> 123
        fold total = 5 for x in [] do error ~> 5
    "#;
    assert_rules("", table);
}

#[test]
fn errors_and_open_points() {
    let table = r#"
        error ~> runtime error…
        error "TypeError" ~> runtime error: TypeError…
        error because "why" ~> runtime error: why
        error "TypeError" because "why" ~> runtime error: TypeError: why
        [try 1 else 2, try error "TypeError" else 2] ~> [1, 2]
        try error "First" else error "Second" ~> runtime error: Second…
        try open "why" else 2 ~> unspecified: why
        try unsupported "why" else 2 ~> unsupported: why
        try 1 + 1.0 else 2 ~> unsupported: a fault of the pack…
        let x = [unknown("why")]; seq.length(x) ~> 1
        unknown("why") ~> unspecified: why
        unknown("why") + 1 ~> unspecified: why
        unknown("why") == 1 ~> unspecified: why
        if unknown("why") then 1 else 1 ~> unspecified: why
        unknown("why") is int ~> unspecified: why
        [(unknown("why") as int) is int, unknown("why") is unknown] ~> [true, true]
        1 is unknown ~> false
    "#;
    assert_rules("", table);
}

#[test]
fn either_answers_only_if_all_readings_agree() {
    let pack =
        [function("throughout(x)", "either(0, 1)"), function("each(n)", "either(0, 1) per n")];
    let table = r#"
        either(1, 2, 3) > 0 ~> true
        either(1, 1, 2) ~> unspecified…
        either(1, error) ~> unspecified…
        throughout(1) == throughout(2) ~> true
        each(1) == each(1) ~> true
        each(1) == each(2) ~> unspecified…
        seq.length([each(n) for n in seq.range(0, 8)]) ~> 8
        seq.length([each(n) for n in seq.range(0, 9)]) ~> unspecified…
    "#;
    assert_rules(&pack.concat(), table);
}
