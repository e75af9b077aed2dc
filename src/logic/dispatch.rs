//! Makes, from the list of kinds, the types that hold their blocks and the calls that reach one.

/// Each entry names a field and the type that implements `Kind`.
macro_rules! kinds {
    ($($(#[$only:meta])* $field:ident: $module:ident::$kind:ident,)*) => {
        /// A block, by its index among its kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Block {
            $($(#[$only])* $kind(usize),)*
        }

        /// Each with what makes a `Block` of an index.
        pub const KINDS: &[(&About, fn(usize) -> Block)] =
            &[$($(#[$only])* (&$module::$kind::ABOUT, Block::$kind),)*];

        /// The settings of every block. Within a kind, blocks are sorted by name.
        #[derive(Debug, Default)]
        pub struct Specs {
            $($(#[$only])* pub $field: Vec<$module::$kind>,)*
        }

        /// The state of every block.
        #[derive(educe::Educe, Debug, Default, serde::Serialize, serde::Deserialize)]
        #[educe(Clone)]
        pub struct States {
            $($(#[$only])* pub $field: Vec<<$module::$kind as Kind>::State>,)*
        }

        impl Block {
            pub fn about(self) -> &'static About {
                match self {
                    $($(#[$only])* Self::$kind(_) => &$module::$kind::ABOUT,)*
                }
            }

            pub fn index(self) -> usize {
                match self {
                    $($(#[$only])* Self::$kind(index) => index,)*
                }
            }
        }

        impl Specs {
            pub fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
                $($(#[$only])* $module::$kind::declare(file, signals)?;)*
                Ok(())
            }

            pub fn read(file: &Table, reading: &mut Reading) -> Read<Self> {
                Ok(Self { $($(#[$only])* $field: reading.kind(file)?,)* })
            }

            /// In the order of the list.
            pub fn all(&self) -> Vec<Block> {
                let mut all = Vec::new();
                $($(#[$only])* all.extend((0..self.$field.len()).map(Block::$kind));)*
                all
            }

            pub fn spec(&self, block: Block) -> &dyn kind::Declared {
                match block {
                    $($(#[$only])* Block::$kind(index) => &self.$field[index],)*
                }
            }

            pub fn spec_mut(&mut self, block: Block) -> &mut dyn kind::Declared {
                match block {
                    $($(#[$only])* Block::$kind(index) => &mut self.$field[index],)*
                }
            }

            /// Adds a copy of a block of `other`, and returns it as it is known here.
            pub fn copy(&mut self, other: &Self, block: Block) -> Block {
                match block {
                    $($(#[$only])* Block::$kind(index) => {
                        self.$field.push(other.$field[index].clone());
                        Block::$kind(self.$field.len() - 1)
                    })*
                }
            }
        }

        impl States {
            /// The blocks of a kind must come in their order.
            pub fn start(&mut self, specs: &Specs, block: Block, start: Start) {
                match block {
                    $($(#[$only])* Block::$kind(index) => {
                        self.$field.push(specs.$field[index].start(start))
                    })*
                }
            }

            #[inline(always)]
            pub fn evaluate(&mut self, specs: &Specs, block: Block, cx: &mut impl Context) {
                match block {
                    $($(#[$only])* Block::$kind(index) => {
                        specs.$field[index].evaluate(&mut self.$field[index], cx)
                    })*
                }
            }

            pub fn obey(
                &mut self,
                specs: &Specs,
                block: Block,
                verb: &Verb,
                cx: &mut impl Context,
            ) -> Answer {
                match block {
                    $($(#[$only])* Block::$kind(index) => {
                        specs.$field[index].obey(&mut self.$field[index], verb, cx)
                    })*
                }
            }

            pub fn hash(&self, block: Block, to: &mut impl std::hash::Hasher) {
                match block {
                    $($(#[$only])* Block::$kind(index) => {
                        std::hash::Hash::hash(&self.$field[index], to)
                    })*
                }
            }
        }
    };
}
pub(super) use kinds;
