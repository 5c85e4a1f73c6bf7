//! Syntax as data: literals, holes, parts, precedence and the keys of `[syntax]`.

use crate::{Toy, operators};

#[test]
fn literals_and_escapes() {
    let toy = Toy::new(
        r#"
        types.big.kind = 'int'
        literal = [
            { pattern = '[0-9]+', error_before = '[a-z]', is = 'int.read(a, 10)' },
            { pattern = '(?<digits>[0-9]+)n', is = 'int.read(digits, 10) as big' },
            { pattern = '[0-9]{2}', is = '"the second of two equal matches"' },
            { pattern = '[0-9]+\.[0-9]*', not_before = '\.', is = 'float.read(a)' },
            { pattern = '@now', is = 'error' },
            { pattern = '@later', is = 'later(error "Late")' },
            { pattern = '"(?<body>[^"]*)"', is = 'text.unescape(body, "string")' },
            { pattern = '`(?<body>[^`]*)`', is = 'text.unescape(body, "raw")' },
        ]
        escape = [
            { pattern = '\\x(?<n>[0-9a-f]{2})', is = 'text.of_bytes([int.read(n, 16)])' },
            { pattern = '\\\\', sets = ['string', 'raw'], is = '"\\"' },
            { pattern = '\\x', is = 'error' },
        ]
        operators.or = { forms = ['_ or _'], eager = 1 }
        operators.pair.forms = ['_ .. _']
        table = [
            { id = 'or', otherwise = 'x', legend.x.is = 'if a != 0 then a else b' },
            { id = 'pair', otherwise = 'x', legend.x.is = '[a, b]' },
        ]
        "#,
    );
    toy.assert_programs(
        r#"
        [12, 12n, 1., 1..2] ~> [12, big(12), 1.0, [1, 2]]
        12or 1 ~> syntax error…
        1 or @now ~> syntax error…
        1 or @later ~> 1
        0 or @later ~> runtime error: Late…
        ["\x41\xff", "\\x41", `\x41\\`] ~> ["A\xff", "\\x41", "\\x41\\"]
        "\xg" ~> syntax error…
        "#,
    );
}

#[test]
fn a_pack_without_literals_gets_the_usual_ones() {
    Toy::new("").assert_programs(
        r#"
        [12, 1.5, 1e3, "\n\r\t\"\\"] ~> [12, 1.5, 1000.0, "\n\r\t\"\\"]
        12abc ~> syntax error…
        "\q" ~> unspecified…
        "#,
    );
}

#[test]
fn holes_and_parts() {
    let pack = operators(
        r#"
        and | forms = ['_ and _'] | a and b
        between | forms = ['_ between _ and _'] | b <= a and a <= c
        not-in | forms = ['_ not in _'] | not (any x in b where x == a)
        slice | forms = ['_[_:_]'] | seq.slice(a, b, c)
        index | forms = ['_[_]'] | a[b]
        most | forms = ['Int.MAX'] | 127
        field | forms = ['_.<name>'] | map.get(a, b)
        object | forms = ['{<pair>, ...}'] | fold m = map.new() for p in operands do add(m, p)
        add | arity = 2 | map.set(a, b[0], b[1])
        named | forms = ['<name>: _']; part = 'pair' | [a, b]
        computed | forms = ['[_]: _']; part = 'pair' | [a, b]
        case | forms = ['case <arm> ... end'] | find arm in operands where arm[0] then arm[1] else 0
        when | forms = ['when _ then _']; part = 'arm' | [a, b]
        lambda | forms = ['(<parameter>, ...) => <body>', 'fn(<parameter>, ...) { <block> }'] | a
        call | forms = ['_(_, ...)'] | function.call(a, "receiver", drop(operands, 1))
        this | forms = ['this'] | this
        return | forms = ['return _']; statement = true | return(a)
        arity | forms = ['arity(_)'] | function.parameters(a)
        twins | forms = ['twins(_, _)'] | [a == b, function.source(a) == function.source(b)]
        "#,
    );
    Toy::new(&pack).assert_programs(
        r#"
        [2 between 1 and 3, 4 between 1 and 3, 1 not   in [2]] ~> [true, false, true]
        [[1, 2, 3][1 : 3], [1, 2][ 1 ], Int.MAX, Int . MAX] ~> [[2, 3], 2, 127, 127]
        [{}, {x: 1, [2]: 3}, {end: 4}.end] ~> [{}, {"x" => 1, 2 => 3}, 4]
        [case end, case when false then 1 when true then 2 end] ~> [0, 2]
        when true then 1 ~> syntax error…
        {1} ~> syntax error…
        var between = 1; 2 ~> syntax error…
        var f = (x, y) => [y, x]; [f(1, 2), arity(f), f] ~> [[2, 1], 2, <function>]
        var f = (x) => () => x; [f(1)(), twins(f(1), f(1))] ~> [1, [false, true]]
        var f = fn(x) { return x; return 2 }; var g = fn() { 1 }; [f(1), g()] ~> [1, null]
        (() => this)() ~> "receiver"
        [return 1] ~> syntax error…
        "#,
    );
}

#[test]
fn chains_and_forbidden_mixes() {
    let levels = "
        precedence = [
            { id = 'sum', operators = ['sub'], groups = 'left', above = ['order'] },
            { id = 'order', operators = ['lt', 'le'], groups = 'chain', above = ['not'] },
            { id = 'not', operators = ['not'], after_tighter = false, above = ['or', 'else'] },
            { id = 'or', operators = ['or'], groups = 'never' },
            { id = 'else', operators = ['else'], groups = 'right', never_with = ['or'] },
        ]
    ";
    let pack = operators(
        "
        say | forms = ['say(_)'] | output.write(int.text(a, 10)); a
        sub | forms = ['_ - _'] | a - b
        mul | forms = ['_ * _'] | a * b
        lt | forms = ['_ < _'] | a < b
        le | forms = ['_ <= _'] | a <= b
        not | forms = ['not _'] | not a
        or | forms = ['_ || _'] | a or b
        else | forms = ['_ ?? _'] | [a, b]
        ",
    );
    Toy::new(&format!("{levels}{pack}")).assert_programs(
        r#"
        [9 - 3 - 2, 1 ?? 2 ?? 3, not 3 - 1 < 2] ~> [4, [1, [2, 3]], true]
        say(1) < say(2) <= say(2) ~> true, printing "122"
        say(2) < say(1) < say(3) ~> false, printing "21"
        (1 < 2) < 3 ~> unsupported: a fault of the pack…
        true || true || true ~> syntax error…
        1 ?? true || false ~> syntax error…
        true || false ?? 1 ~> syntax error…
        [1 ?? (true || false), (true || false) ?? 1] ~> [[1, true], [true, 1]]
        1 - not true ~> syntax error…
        1 - 2 * 3 ~> unspecified…
        "#,
    );
}

#[test]
fn only_a_program_that_does_not_parse_is_unsupported_by_a_pattern() {
    let toy = Toy::new("").with_language(r"unsupported_patterns = ['var\s*\[', '\$']");
    toy.assert_programs(
        r#"
        var [x] = [1]; x ~> unsupported…
        1 $ 2 ~> unsupported…
        "var [ $" ~> "var [ $"
        1 @ 2 ~> syntax error…
        "#,
    );
}

#[test]
fn keywords_may_ignore_case() {
    let pack = operators("is-null | forms = ['_ is null'] | a == null");
    let toy = Toy::new(&pack).with_language("ignore_case = true");
    toy.assert_programs("[NULL IS Null, True is null] ~> [true, false]");
}

#[test]
fn without_bare_receivers_a_literal_needs_parentheses() {
    let pack = operators("index | forms = ['_[_]'] | [a, b]\nfield | forms = ['_.<name>'] | b");
    let toy = Toy::new(&pack).with_language("bare_receivers = false");
    toy.assert_programs(
        r#"
        "a"[1] ~> syntax error…
        null.x ~> syntax error…
        [1][0] ~> syntax error…
        var x = 1; [("a")[1], x[2][3], (null).x] ~> [["a", 1], [[1, 2], 3], "x"]
        "#,
    );

    let programs: Vec<_> = toy.export().iter().map(|case| case["expr"].clone()).collect();
    for program in [r#"("a")[7]"#, "(null)[7]", "(7)[null]", "([1])[7]"] {
        assert!(programs.contains(&program.into()), "{program} is not in {programs:?}");
    }
}
