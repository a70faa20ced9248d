"""Part lives, schemes and cost curves.

Two quantities run through the engine. A unit's *hazard* is x = -ln r. A subsystem's *loss* is
-ln R, so that losses add up along the series. Both keep their precision when r is nearly 1.
"""
