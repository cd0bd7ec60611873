# What Oracle would know of one employee. The tests start from it, and so can a run:
#   fastformula run XX_STUDY_LEAVE_ACCRUAL --data employee.yaml IV_ACCRUALPERIODENDDATE=2026-04-30
version: 1
date: 2026-04-30
contexts:
  HR_ASSIGNMENT_ID: 1042
items:
  PER_ASG_FTE_VALUE: 0.8
  PER_ASG_GRADE_CODE: G5
  PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2024-09-02
value_sets:
  XX_STUDY_HOURS:
    - { parameters: { P_GRADE: G4 }, value: 24 }
    - { parameters: { P_GRADE: G5 }, value: 48 }
    - { value: 0 }
plan_balances:
  Study Leave: 16
