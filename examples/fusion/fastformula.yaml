# Try: fastformula test
# Copy your own formulas into formulas/, and run fastformula check .
format: 1
dialect: fusion
infer: true # What is not declared below is inferred from its use.
release_11: false # Fusion has none of Release 11's items.

# Declaring an item or a function is optional. It settles the types, and data files and tests still give the values.
# items:
#   PER_ASG_FTE_VALUE: { type: number }
# functions:
#   XX_GET_RATE: { returns: number, parameters: [{ name: grade, type: text }], stand_in: true }
