version: 1

cases:
  - name: each award is an entry with two values
    simulate: { input: awards.csv }
    expect:
      ElementEntry.dat: |
        METADATA|ElementEntry|SourceSystemId|AssignmentNumber|EffectiveStartDate
        METADATA|ElementEntryValue|ElementEntryId(SourceSystemId)|InputValueName|ScreenEntryValue
        MERGE|ElementEntry|E1001_1|E1001|2026/03/02
        MERGE|ElementEntryValue|E1001_1|Amount|250.00
        MERGE|ElementEntryValue|E1001_1|Reason|Nights, weeks 8\|9
        MERGE|ElementEntry|E1002_1|E1002|2026/03/02
        MERGE|ElementEntryValue|E1002_1|Amount|75.50
        MERGE|ElementEntryValue|E1002_1|Reason|None given
        MERGE|ElementEntry|E1001_2|E1001|2026/03/16
        MERGE|ElementEntryValue|E1001_2|Amount|40.00
        MERGE|ElementEntryValue|E1001_2|Reason|Referral
