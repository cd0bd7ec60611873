# Assignment 1042 was promoted on 1 August. Try CMP_IV_ASSIGNMENT_ID=1077 for one that was not.
version: 1

inputs:
  CMP_IV_PLAN_END_DATE: 2025-12-31
  CMP_IV_ASSIGNMENT_ID: 1042

items:
  CMP_ASSIGNMENT_SALARY_ANNUAL_AMOUNT:
    - { when: { HR_ASSIGNMENT_ID: 1042 }, to: 2025-07-31, value: 52000 }
    - { when: { HR_ASSIGNMENT_ID: 1042 }, from: 2025-08-01, value: 61500 }
    - { when: { HR_ASSIGNMENT_ID: 1077 }, value: 47000 }
  PER_ASG_GRADE_CODE:
    - { when: { HR_ASSIGNMENT_ID: 1042 }, from: 2025-08-01, value: G6 }
    - { value: G5 }

tables:
  XX_BONUS_PERCENT:
    GB: { G5: 8, G6: 12.5 }
