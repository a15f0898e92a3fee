//! Normalised regular expressions with intersection and complement, and their derivatives.
