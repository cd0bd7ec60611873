# Someone who joins the plan on 16 June 2026, and reaches five years of service on 1 December.
version: 1

accrual_plan:
  name: Vacation
  enrollment_start: 2026-06-16
  service_start: 2021-12-01
  round_to: 2
  bands:
    - { service: 0..4, accrual: 24, carryover: 2 }
    - { service: 5.., accrual: 30, carryover: 3 }
  formulas:
    accrual: XX_VACATION_MATRIX
    proration: XX_VACATION_PRORATION
    ceiling: XX_VACATION_CEILING
    carryover: XX_VACATION_CARRYOVER
  absences:
    - { date: 2026-08-17, duration: 2 }
    - { date: 2026-12-28, duration: 1.5 }

items:
  PER_ASG_FTE_VALUE: 1
