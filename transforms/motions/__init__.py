"""Strong-motion records, and the shaking that they give each boring."""
