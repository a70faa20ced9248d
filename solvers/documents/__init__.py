"""The problem and result documents, and a design as the engine holds it."""
