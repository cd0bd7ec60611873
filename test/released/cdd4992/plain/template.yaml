# Data for EXPENSES. Fill in what you know: a blank is a value that nobody gave.
version: 1
date: # the effective date, like 2026-01-31

inputs:
  nights: # number
  trip_miles: # number_number, as a list or as { index: value }

items:
  ASG_GRADE: # text, default 'NONE'
  BOOKING_FEE: # number

tables:
  Stays:
    Factor: # ROW: value, or LOW..HIGH: value

lookups:
  TRIP: # CODE: meaning

functions:
  NIGHT_RATE: # (ASG_GRADE (text), out rate (number)) gives number
    returns:
    out:
      2: # out rate (number)

formulas:
  MILEAGE:
    amount: # number
