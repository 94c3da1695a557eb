"""Text in, text out: DIMACS, centres, competition output, DRAT and pictures of trees."""
