//! Serde for the enums of the lower crates, which need not know it. A variant is spelt by its name.

macro_rules! by_name {
    ($($module:ident: $type:ty { $($variant:ident),* })*) => {$(
        pub(super) mod $module {
            use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error};

            type Remote = $type;

            #[derive(Serialize, Deserialize)]
            enum Name { $($variant),* }

            pub fn serialize<S: Serializer>(value: &Remote, serializer: S) -> Result<S::Ok, S::Error> {
                match value {
                    $(Remote::$variant => Name::$variant.serialize(serializer),)*
                    other => Err(S::Error::custom(format_args!("{other:?} has no name yet"))),
                }
            }

            pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Remote, D::Error> {
                Ok(match Name::deserialize(deserializer)? { $(Name::$variant => Remote::$variant),* })
            }
        }
    )*};
}

by_name! {
    strategy: wmta_algorithms::compose::Strategy { Combined, Lateral, Central, Pairwise }
    filter: wmta_algorithms::compose::Filter { Sequence, Symmetric, TwoWay, TwoWayMirrored, Unfiltered }
    matcher: wmta_algorithms::compose::Matcher { Indexed, Scan }
    state_table: wmta_algorithms::compose::StateTable { Auto, Dense, Packed, Tuples }
    search: wmta_algorithms::join::Search { Auto, BestFirst, Sweep, Factors, Trellis, DepthFirst }
    direction: wmta_algorithms::rewrite::Direction { LeftToRight, RightToLeft, Simultaneous }
    property: wmta_algorithms::decide::Property { Deterministic, Functional, Unambiguous, Sequential, Twins }
    tokenization: wmta_core::Tokens { Chars, Words, Bytes }
    semiring: wmta_core::formats::SemiringName { Boolean, Natural, Real, Tropical, Log }
}

/// A list of tokenizations.
pub(super) mod tokens {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use wmta_core::Tokens;

    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    struct Named(#[serde(with = "super::tokenization")] Tokens);

    pub fn serialize<S: Serializer>(list: &[Tokens], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(list.iter().copied().map(Named))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Tokens>, D::Error> {
        Ok(Vec::<Named>::deserialize(input)?.into_iter().map(|named| named.0).collect())
    }
}
