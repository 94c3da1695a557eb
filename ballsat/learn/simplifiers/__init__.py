"""Preprocessing for the learn lane. It keeps satisfiability but not distances."""
