//! The prelude's functions. Singles are from CPython's `struct`, and formats from its `%`.

use crate::assert_rules;

#[test]
fn ints() {
    let table = r#"
        [min(2, 1), max(2, 1), min(0.5, 1.5), max(0.5, 1.5)] ~> [1, 2, 0.5, 1.5]
        [magnitude(x) for x in [-3, 3, -0.0, -infinity]] ~> [3, 3, 0.0, inf]
        [has_minus(x) for x in [-1, 0, -0.0, 0.0, nan]] ~> [true, false, true, false, false]
        [sign_of(1, 2), sign_of(0.0, -0.0), sign_of("b", "a")] ~> [-1, 0, 1]
        [signed("-", 1), signed("+", 1), signed("-", 0.0)] ~> [-1, 1, -0.0]
        [fits(x, 8) for x in [127, 128, -128, -129]] ~> [true, false, true, false]
        [unsigned(-1, 64), unsigned(256, 8)] ~> [18446744073709551615, 0]
        [floor_mod(-7, 2), floor_mod(7, -2), floor_mod(-6, 2)] ~> [1, -1, 0]
        [round_half_even(x, 10) for x in [15, 25, 26, -15, -25, -26]] ~> [2, 2, 3, -2, -2, -3]
    "#;
    assert_rules("", table);
}

#[test]
fn floats() {
    let table = "
        [is_nan(nan), is_nan(infinity)] ~> [true, false]
        [is_infinite(x) for x in [-infinity, nan, 1e308]] ~> [true, false, false]
        [is_whole(x) for x in [-0.0, 1e300, 0.5, infinity]] ~> [true, true, false, false]
        [copy_sign(1.0, -0.0), copy_sign(-0.0, 1.0), copy_sign(-2.0, -1.0)] ~> [-1.0, 0.0, -2.0]
        [truncate(x) for x in [1.9, -1.9, -0.5, -infinity]] ~> [1.0, -1.0, -0.0, -inf]
        [float_floor_mod(x, -2.0) for x in [5.5, -5.5, 4.0, 0.0]] ~> [-0.5, -1.5, -0.0, -0.0]
        [float_floor_mod(-1e-20, 1.0), float_floor_mod(-1.0, infinity)] ~> [1.0, inf]
        [float_parts(x) for x in [-0.75, 8.0, 5e-324]] ~> [[-3, -2], [1, 3], [1, -1074]]
        [float_parts(0.1), float_parts(0.0)[0]] ~> [[3602879701896397, -55], 0]
        [scaled(3, -1), scaled(3, -1075), scaled(-1, 1024)] ~> [1.5, 1e-323, -inf]
        [scaled(1, e * int.pow(10, 30)) for e in [1, -1]] ~> [inf, 0.0]
        [to_single(0.1), to_single(-0.0), to_single(nan)] ~> [0.10000000149011612, -0.0, nan]
        [to_single(16777217.0), to_single(-16777219.0)] ~> [16777216.0, -16777220.0]
        [to_single(1e-45), to_single(-7e-46)] ~> [1.401298464324817e-45, -0.0]
        [to_single(1e-40), to_single(scaled(1, -150))] ~> [9.99994610111476e-41, 0.0]
        to_single(scaled(3, -150)) ~> 2.802596928649634e-45
        to_single(3.4028235677973362e38) ~> 3.4028234663852886e38
        to_single(-3.4028235677973366e38) ~> -inf
        [power(2.0, 10.0), power(9.0, 0.5), power(10.0, 400.0)] ~> [1024.0, 3.0, inf]
        [is_exact_power(10.0, y) for y in [22.0, 23.0, -1.0, 0.0]] ~> [true, false, false, true]
        [is_exact_power(x, 0.25) for x in [81.0, 16.0, 8.0]] ~> [true, true, false]
        [is_exact_power(-2.0, -3.0), is_exact_power(2.0, -1075.0)] ~> [true, false]
    ";
    assert_rules("", table);
}

#[test]
fn floats_as_text() {
    let table = r#"
        [minus_of(-0.0), minus_of(1), c_exponent(5), c_exponent(-100)] ~> ["-", "", "e+05", "e-100"]
        [with_point("12", point) for point in [3, 2, 1, -1]] ~> ["120", "12", "1.2", "0.012"]
        [format_plain(x) for x in [-0.0, 1e-7, 100.0]] ~> ["-0", "0.0000001", "100"]
        [format_shortest(x) for x in [1.0, 0.0001, 1e16]] ~> ["1.0", "0.0001", "1e16"]
        [format_shortest(x) for x in [-1.5e-7, 1e15]] ~> ["-1.5e-7", "1000000000000000.0"]
        [format_general(x, 6) for x in [100000.0, 999999.5, -0.0]] ~> ["100000", "1e+06", "-0"]
        [format_general(x, 6) for x in [0.0001, 0.00001234]] ~> ["0.0001", "1.234e-05"]
        [format_general(0.1, 17), format_general(0.1, 14)] ~> ["0.10000000000000001", "0.1"]
        [format_fixed(x, 0) for x in [0.5, 1.5, 2.5, -0.4]] ~> ["0", "2", "2", "-0"]
        [format_fixed(x, 2) for x in [2.675, 0.0, 9.999]] ~> ["2.67", "0.00", "10.00"]
        format_fixed(5e-324, 2) ~> "0.00"
        format_fixed(1e23, 1) ~> "99999999999999991611392.0"
        [read_hex_float("1", "8", "+1"), read_hex_float("", "8", "")] ~> [3.0, 0.5]
        read_hex_float("1", "", "-1074") ~> 5e-324
        read_hex_float("1", "00000000000018", "0") ~> 1.0000000000000004
    "#;
    assert_rules("", table);
}

#[test]
fn sequences_and_texts() {
    let table = r#"
        [indexes("ab"), take("abc", 2), drop([1, 2], 1), last([1, 2])] ~> [[0, 1], "ab", [2], 2]
        let x = [1, 2, 3]; [reversed(x), x, reversed([])] ~> [[3, 2, 1], [1, 2, 3], []]
        let x = [1]; append(x, 2); put(x, 0, 3); x ~> [3, 2]
        sorted_by([2, -1, -2, 1, 0], magnitude) ~> [0, -1, 1, 2, -2]
        [lexicographic([1, 2], x, sign_of) for x in [[1], [1, 2], [2], [1, 2, 0]]] ~> [1, 0, -1, -1]
        [starts_with("ab", x) for x in ["", "a", "b", "abc"]] ~> [true, true, false, false]
        [has_part("abc", x) for x in ["", "bc", "ac"]] ~> [true, true, false]
        [is_ascii(x) for x in ["", "\x7f\n", "é", "\xff"]] ~> [true, true, false, false]
        [is_utf8(x) for x in ["é\n", "\xff", "\xed\xa0\x80"]] ~> [true, false, false]
        [padded("7", 3), padded("1234", 3)] ~> ["007", "1234"]
        [pieces(",a,,", ","), pieces("", ",")] ~> [["", "a", "", ""], [""]]
        pieces("aaa", "aa") ~> ["", "a"]
        text_of_units([0xd83d, 0xde00, 0xde00, 0xd83d]) ~> "😀\xed\xb8\x80\xed\xa0\xbd"
        [compare_units("\u{ffff}", "😀"), compare_units("a", "é")] ~> [1, -1]
        compare_units("é", "é") ~> 0
    "#;
    assert_rules("", table);
}
