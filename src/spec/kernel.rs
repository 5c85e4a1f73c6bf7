//! The names of the operations that rules cannot define themselves. `docs/rules.md` explains them.

macro_rules! operations {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $written:literal / $arity:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name {
            $($variant,)*
        }

        impl $name {
            /// Each operation with its name in rules and its number of arguments.
            pub const ALL: &[(Self, &str, usize)] = &[$((Self::$variant, $written, $arity),)*];
        }
    };
}

operations! {
    /// The kernel's facts of arithmetic.
    NumberOperation {
        IntOf = "int.of" / 1,
        IntWrap = "int.wrap" / 2,
        IntFloorDiv = "int.floor_div" / 2,
        IntPow = "int.pow" / 2,
        IntAnd = "int.and" / 2,
        IntOr = "int.or" / 2,
        IntXor = "int.xor" / 2,
        IntShift = "int.shift" / 2,
        IntBits = "int.bits" / 1,
        IntRead = "int.read" / 2,
        IntText = "int.text" / 2,
        FloatOf = "float.of" / 1,
        FloatRatio = "float.ratio" / 2,
        FloatRem = "float.rem" / 2,
        FloatFloor = "float.floor" / 1,
        FloatPow = "float.pow" / 2,
        FloatFinite = "float.finite" / 1,
        FloatBits = "float.bits" / 1,
        FloatOfBits = "float.of_bits" / 1,
        FloatRead = "float.read" / 1,
        FloatDigits = "float.digits" / 1,
        FloatRoundedDigits = "float.rounded_digits" / 2,
        NumberCompare = "number.compare" / 2,
    }
}

operations! {
    /// The kernel's facts of texts and sequences.
    SequenceOperation {
        TextMatch = "text.match" / 2,
        TextFind = "text.find" / 3,
        TextPoints = "text.points" / 1,
        TextUnits = "text.units" / 1,
        TextOfPoints = "text.of_points" / 1,
        TextOfBytes = "text.of_bytes" / 1,
        TextUnescape = "text.unescape" / 2,
        Length = "seq.length" / 1,
        Slice = "seq.slice" / 3,
        Repeat = "seq.repeat" / 2,
        Join = "seq.join" / 2,
        Range = "seq.range" / 2,
        Splice = "seq.splice" / 4,
    }
}

operations! {
    /// The kernel's maps, identities, calls and output.
    ObjectOperation {
        MapNew = "map.new" / 0,
        MapHas = "map.has" / 2,
        MapGet = "map.get" / 2,
        MapSet = "map.set" / 3,
        MapRemove = "map.remove" / 2,
        MapKeys = "map.keys" / 1,
        ValueAddress = "value.address" / 1,
        ValueType = "value.type" / 1,
        FunctionCall = "function.call" / 3,
        FunctionParameters = "function.parameters" / 1,
        FunctionSource = "function.source" / 1,
        CodeName = "code.name" / 1,
        VariableExists = "variable.exists" / 1,
        OutputWrite = "output.write" / 1,
    }
}

operations! {
    /// No part of the kernel: the way in to the controllers, which only ATOM's front end can write.
    ControllerOperation {
        New = "controller.new" / 0,
        Branches = "controller.branches" / 1,
        Entries = "controller.entries" / 1,
        Inside = "controller.inside" / 4,
        Argument = "controller.argument" / 0,
        Run = "controller.run_code" / 1,
        Form = "controller.form_of_code" / 1,
        Give = "controller.give_variable" / 3,
        Read = "controller.read_variable" / 1,
        Assign = "controller.assign_variable" / 2,
        IsOuter = "controller.is_outer_variable" / 1,
        AsAssigned = "controller.as_assigned" / 1,
        Effects = "controller.effects" / 0,
    }
}

/// Anything that a rule calls by a name with a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    Number(NumberOperation),
    Sequence(SequenceOperation),
    Object(ObjectOperation),
    Controller(ControllerOperation),
}

impl Kernel {
    /// Each operation with its name in rules and its number of arguments.
    pub fn all() -> impl Iterator<Item = (Self, &'static str, usize)> {
        fn family<T: Copy>(
            all: &'static [(T, &'static str, usize)],
            wrap: fn(T) -> Kernel,
        ) -> impl Iterator<Item = (Kernel, &'static str, usize)> {
            all.iter().map(move |&(operation, name, arity)| (wrap(operation), name, arity))
        }
        family(NumberOperation::ALL, Self::Number)
            .chain(family(SequenceOperation::ALL, Self::Sequence))
            .chain(family(ObjectOperation::ALL, Self::Object))
            .chain(family(ControllerOperation::ALL, Self::Controller))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernel_is_small_and_the_manual_has_all_of_it() {
        let kernel = || Kernel::all().filter(|(it, ..)| !matches!(it, Kernel::Controller(_)));
        assert!(kernel().count() <= 50);
        let page = include_str!("../../docs/rules.md");
        for (_, name, _) in kernel() {
            assert!(page.contains(&format!("`{name}(")), "{name}");
        }
    }
}
