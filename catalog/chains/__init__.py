"""The chain as a value: joints, maxcode, automorphisms, rigidity, families and assortments."""
