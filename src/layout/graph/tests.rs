//! Small layouts, walked by hand.
