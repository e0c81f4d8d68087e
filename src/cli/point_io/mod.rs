//! Reading point sets for every subcommand, and writing moved clouds.
