version: 1
data: ../employee.yaml
given:
  inputs: { IV_ACCRUALPERIODENDDATE: 2026-04-30 }

cases:
  - name: part time, in the second year
    expect: { accrual: 3.2 } # 48 hours × 0.8 ÷ 12

  - name: a quarter more after three years
    given:
      items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2023-04-30 }
    expect: { accrual: 4 } # 48 × 1.25 × 0.8 ÷ 12

  - name: a grade with no study leave
    given:
      items: { PER_ASG_GRADE_CODE: G1 }
    expect: { accrual: 0 }
