//! When a rule's operands are evaluated, and what an assignment does.

use crate::{Toy, operators};

fn toy() -> Toy {
    Toy::new(&operators(
        r#"
        say | forms = ['say(_)'] | output.write(int.text(a, 10)); a
        fail | forms = ['fail()'] | error "Failure"
        add | forms = ['_ + _'] | a + b
        or | forms = ['_ or _']; eager = 1 | if a != 0 then a else b
        twice | forms = ['twice(_)']; eager = 0 | a + a
        swapped | forms = ['swapped(_, _)']; eager = 0 | [b, a]
        late | forms = ['late(_, _)']; first_last = true | [a, b]
        rescue | forms = ['rescue(_, _)']; eager = 0 | try a else b
        retry | forms = ['retry(_)']; eager = 0 | try a else a
        count | forms = ['count(_, ...)']; eager = 0 | seq.length(operands)
        second | forms = ['second(_, ...)']; eager = 0 | operands[1]
        first | forms = ['first(_, ...)']; eager = 0 | find x in operands where x > 0 then x else 0
        halve | forms = ['halve(_)'] | if a % 2 == 0 then self(a / 2) else a
        name | forms = ['name(_)']; eager = 0 | code.name(written(a))
        relay | forms = ['relay(_)'] | name(a)
        exists | forms = ['exists(<name>)'] | variable.exists(a)
        assign | forms = ['_ = _']; assigns = true | store(b)
        add-assign | forms = ['_ += _']; assigns = 'add' | store(combine(a, b))
        bump | forms = ['_++']; assigns = true | let old = a; store(old + 1); old
        default | forms = ['_ ?= _']; assigns = true; eager = 1 | if a == 0 then store(b) else a
        skip | forms = ['_ !! _']; assigns = true; eager = 0 | b
        index | forms = ['_[_]']; store = 'set-index' | a[b]
        set-index | arity = 3 | put(a, b, c); c
        "#,
    ))
}

#[test]
fn a_lazy_operand_is_evaluated_where_it_is_first_used_and_once() {
    toy().assert_programs(
        r#"
        1 or say(2) ~> 1
        0 or say(2) ~> 2, printing "2"
        twice(say(3)) ~> 6, printing "3"
        swapped(say(1), say(2)) ~> [2, 1], printing "21"
        late(say(1), say(2)) ~> [1, 2], printing "21"
        [rescue(1, fail()), rescue(fail(), 2), rescue(nobody, 3)] ~> [1, 2, 3]
        retry(fail()) ~> runtime error: Failure…
        rescue(retry(say(1) + fail()), 0) ~> 0, printing "1"
        [count(), count(fail(), fail())] ~> [0, 2]
        second(fail(), say(2), fail()) ~> 2, printing "2"
        first(say(0), say(5), fail()) ~> 5, printing "05"
        "#,
    );
}

#[test]
fn a_rule_can_reach_its_operator_and_its_operands_code() {
    toy().assert_programs(
        r#"
        halve(24) ~> 3
        var x = 1; [name(nobody), name(x + 1), relay(x)] ~> ["nobody", null, null]
        var x = 1; [exists(x), exists(y)] ~> [true, false]
        "#,
    );
}

#[test]
fn an_assignment_evaluates_its_targets_parts_once_and_first() {
    toy().assert_programs(
        r#"
        var x = 1; [x = 5, x += 2, x++, x] ~> [5, 7, 7, 8]
        var x = 1; x += (x = 10) ~> 11
        var x = [1, 2]; [x[say(1)] += say(5), x] ~> [7, [1, 7]], printing "15"
        var x = [1, 2]; [x[say(0)]++, x] ~> [1, [2, 2]], printing "0"
        var x = 0; [x ?= say(3), x ?= say(4), x] ~> [3, 3, 3], printing "3"
        var x = [1]; [x[say(0)] ?= say(3), x[say(0)] !! say(4)] ~> [1, 4], printing "04"
        "#,
    );
}
