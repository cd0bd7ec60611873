# Someone on four days a week, with six years of service, who joins the plan on 11 April.
version: 1
date: 2026-04-30

inputs:
  IV_ACCRUALPERIODSTARTDATE: 2026-04-01
  IV_ACCRUALPERIODENDDATE: 2026-04-30
  IV_PLANENROLLMENTSTARTDATE: 2026-04-11

items:
  PER_ASG_REL_ORIGINAL_DATE_OF_HIRE: 2019-09-16
  PER_ASG_FTE_VALUE: 0.8

tables:
  XX_VACATION_BANDS:
    DAYS:
      0..4: 24
      5..9: 27
      10..: 30
