version: 1
data: ../employee.yaml
given:
  inputs: { IV_START_DATE: 2026-05-04, IV_TOTALDURATION: 16 }

cases:
  - name: the whole balance
    expect: { valid: Y }

  - name: more than the balance
    given:
      inputs: { IV_TOTALDURATION: 16.5 }
    expect: { valid: N, error_message: This is more than your balance }

  - name: a new starter
    given:
      items: { PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2026-01-05 }
    expect: { valid: N, error_message: Study leave starts after six months of service }
