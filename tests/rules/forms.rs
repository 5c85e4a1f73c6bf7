//! Syntax as data: literals, holes, parts, precedence and the keys of `[syntax]`.

use opspec::Request;

use crate::{Toy, assert_has, operators, support};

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

#[test]
fn a_list_needs_no_brackets_and_an_inner_hole_may_need_parentheses() {
    let levels = "
        precedence = [
            { id = 'step', operators = ['step'], after_tighter = false, above = ['sum'] },
            { id = 'sum', operators = ['add'], groups = 'left', above = ['choice'] },
            { id = 'choice', operators = ['choose'], groups = 'right', above = ['list'] },
            { id = 'list', operators = ['list'], groups = 'left', never_inside = ['choose'] },
        ]
    ";
    let pack = operators(
        "
        step | forms = ['_++'] | a + 1
        add | forms = ['_ + _'] | a + b
        index | forms = ['_[_]'] | [a, b]
        choose | forms = ['_ ? _ : _'] | if a then b else c
        list | forms = ['_, _, ...']; dispatched = 0; trailing_comma = 'allowed' | operands
        set | forms = ['{_, ...}']; other_commas = ['&']; trailing_comma = 'error' | operands
        size | forms = ['size(_)']; trailing_comma = 'allowed' | seq.length(a)
        ",
    );
    Toy::new(&format!("{levels}{pack}")).assert_programs(
        "
        1, 2 + 3, true ? 4 : 5, 6 ~> [1, 5, 4, 6]
        [(1,), (1, 2,), ((1, 2), 3), 0[1, 2]] ~> [[1], [1, 2], [[1, 2], 3], [0, [1, 2]]]
        1, , 2 ~> syntax error…
        true ? 1, 2 : 3 ~> syntax error: inside `?:`, `,` needs parentheses
        true ? (1), (2) : 3 ~> syntax error…
        true ? (1, 2) : 3 ~> [1, 2]
        [1++ + 1, (1++)[0]] ~> [3, [2, 0]]
        1++[0] ~> syntax error…
        [{1 & 2, 3}, size([1],)] ~> [[1, 2, 3], 1]
        {1, 2,} ~> syntax error…
        ",
    );
}

#[test]
fn parameters_and_forms_that_declare() {
    let pack = operators(
        "
        loose | forms = ['fn(<parameter>, ...) { <block> }'] | a
        arrow | forms = ['(<parameter>, ...) => <body>', '(<parameter>, ...) => { <block> }']; \
            unique_parameters = true | a
        set | forms = ['{_, ...}'] | operands
        call | forms = ['_(_, ...)'] | function.call(a, null, drop(operands, 1))
        same | forms = ['_ == _'] | a == b
        def | forms = ['var def <name>(<parameter>, ...) = <body>']; assigns = true; \
            statement = true; declares = true | store(b)
        ",
    );
    let toy = Toy::new(&pack).with_language("declarations = [{ keyword = 'let', unique = true }]");
    toy.assert_programs(
        "
        [fn(x, x) { }, fn(x) { var x = 1 }] ~> [<function>, <function>]
        (x, x) => 1 ~> syntax error: `x` is declared twice
        fn(x) { let x = 1 } ~> syntax error: `x` is declared twice
        (() => ({1, 2}))() ~> [1, 2]
        () => {1, 2} ~> syntax error…
        var f = 1; var g = () => f; var def f() = f; [f() == f, g()] ~> [true, 1]
        ",
    );
}

#[test]
fn a_rule_can_change_the_parts_of_a_target() {
    let pack = operators(
        "
        index | forms = ['_[_]']; store = 'set' | a[b]
        set | arity = 3 | put(a, b, c)
        next | forms = ['_ next= _']; assigns = true; eager = 1 | \
            if seq.length(target) == 2 then put(target, 1, target[1] + 1); store(a + b)
        ",
    );
    let language = Toy::new(&pack).load();
    let request = Request::new("", "var x = [1, 2]; var y = 3; x[0] next= 5; y next= 1;", "[x, y]");
    assert_eq!(language.eval(&request).to_string(), "[[1, 7], 4]");
}

#[test]
fn lines_letters_and_refusals() {
    let pack = operators("add | forms = ['_ + _'] | a + b\nfield | forms = ['_.<name>'] | b");
    let toy = Toy::new(&pack).with_language(
        r##"
        separators = [";", "\n"]
        other_line_ends = "\r"
        other_letters = "$"
        line_continuation = '\'
        line_comments = ["#"]
        block_comments = [["#[", "]#"]]
        reserved = ["end"]
        refused = [
            { pattern = ';;', says = "empty" },
            { pattern = '\+ *\n', says = "unfinished" },
            { pattern = '(?m)^ +[^ \n]', says = "indented", only = "setup" },
        ]
        "##,
    );
    let language = toy.load();
    for (setup, expr, wanted) in [
        ("var $a = 1 # one\rvar null$ = 2\r\n", " $a + null$", "3"),
        ("var a = 1 \\\r\n + 2\n  # note", "a", "3"),
        ("var a = [1 +\n 2, \";;\"] # ;;", "a", r#"[3, ";;"]"#),
        ("var a = 1;; var b = 2", "a", "syntax error: empty"),
        ("var a = 1 + # one\r2", "a", "syntax error: unfinished"),
        ("var a = 1\n var b = 2", "a", "syntax error: indented"),
        ("", "[0].null", r#""null""#),
        ("", "[0].end", "syntax error: expected a name, found `end`"),
        ("var end = 1", "1", "syntax error: expected a name, found `end`"),
        ("#[ never closed", "1", "syntax error: expected an operand, found `#`"),
    ] {
        assert_eq!(language.eval(&Request::new("", setup, expr)).to_string(), wanted, "{setup}");
    }
}

#[test]
fn a_profile_may_extend_another() {
    let rules = operators("one | forms = ['one()'] | 1\ntwo | forms = ['two()'] | 2");
    let word = |id, rule| format!("[[table]]\nid = '{id}'\nlegend.word.is = '{rule}'\n");
    let toy = Toy::new(&rules)
        .with("profiles/old.toml", &format!("format = 2\n{}{}", word("one", 10), word("two", 20)))
        .with("profiles/new.toml", &format!("format = 2\nextends = 'old'\n{}", word("two", 200)))
        .with("profiles/lost.toml", "format = 2\nextends = 'olde'")
        .with("profiles/ring.toml", "format = 2\nextends = 'ring'");
    let eval =
        |profile| toy.opspec(&["eval", "--lang=toy", "--profile", profile, "[one(), two()]"]);
    assert_eq!(support::stdout(&mut eval("new"), 0), "[10, 200]\n");
    assert_has(&support::stderr(&mut eval("lost"), 2), &["no profile `olde`", "lost.toml:2:11"]);
    assert_has(&support::stderr(&mut eval("ring"), 2), &["`ring` extends itself"]);
}

#[test]
fn a_literal_hole_takes_no_other_expression() {
    let toy = Toy::new(&operators(
        "neg   | forms = ['-_'] | -a
         table | forms = ['{<entry>}'] | a
         entry | forms = ['<literal>: _']; part = 'entry' | [a, b]",
    ));
    toy.assert_programs(
        r#"{7: -2} ~> [7, -2]
           { "a" : 1} ~> ["a", 1]
           {-7: 2} ~> syntax error…
           {(7): 2} ~> syntax error…"#,
    );
}

#[test]
fn a_comma_in_a_call_is_no_operator() {
    let toy = Toy::new(&operators(
        "pair | forms = ['_, _'] | [a, b]
         same | forms = ['same(_)']; trailing_comma = 'allowed' | a",
    ));
    toy.assert_programs(
        "same(1,) ~> 1
         same((1, 2)) ~> [1, 2]
         same(1, 2) ~> unspecified…",
    );
}
