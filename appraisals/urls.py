from django.urls import include, path

from .views import entries, events, evidence, findings, maps, rulings

of_a_unit = [
    path("season/", findings.edit_season, name="season"),
    path("causes/", findings.edit_causes, name="causes"),
    path("combine/", findings.combine, name="combine"),
    path("lines/<int:line_id>/findings/", findings.edit_finding, name="finding"),
    path("lines/<int:line_id>/parts/new/", events.edit_part, name="part-new"),
    path("lines/<int:line_id>/parts/<int:part_id>/", events.edit_part, name="part"),
    path("lines/<int:line_id>/parts/<int:part_id>/remove/", events.remove_part, name="part-remove"),
    path("lines/<int:line_id>/misreport/", rulings.edit_misreport, name="misreport"),
    path(
        "lines/<int:line_id>/misreport/remove/", rulings.remove_misreport, name="misreport-remove"
    ),
    path("lines/unreported/", rulings.add_unreported, name="line-unreported"),
    path("late-report/", rulings.decide_late_report, name="late-report"),
    path("adjustments/new/", rulings.new_adjustment, name="adjustment-new"),
    path(
        "adjustments/<int:entry_id>/strike/",
        entries.strike,
        {"records": "adjustments"},
        name="adjustment-strike",
    ),
    path("events/new/", events.new_event, name="event-new"),
    path("events/<int:event_id>/remove/", events.remove_event, name="event-remove"),
    path("inspections/new/", findings.edit_inspection, name="inspection-new"),
    path("inspections/<int:inspection_id>/", findings.edit_inspection, name="inspection"),
    path("appraisals/new/", entries.new_appraisal, name="appraisal-new"),
    path("appraisals/preview/", entries.preview_appraisal, name="appraisal-preview"),
    path("appraisals/worksheet.pdf", entries.appraisal_worksheet, name="appraisal-worksheet"),
    path(
        "appraisals/<int:entry_id>/strike/",
        entries.strike,
        {"records": "appraisals"},
        name="appraisal-strike",
    ),
    path("production/new/", entries.new_production, name="production-new"),
    path("production/many/", entries.many_records, name="production-many"),
    path(
        "production/<int:entry_id>/strike/",
        entries.strike,
        {"records": "production"},
        name="production-strike",
    ),
    path("consents/new/", evidence.give_consent, name="consent-new"),
    path("consents/<int:consent_id>.pdf", evidence.consent_letter, name="consent-letter"),
    path("evidence/new/", evidence.add_evidence, name="evidence-new"),
    path("evidence/pieces/", evidence.add_piece, name="evidence-piece"),
    path("evidence/<int:evidence_id>/", evidence.evidence_file, {"part": "file"}, name="evidence"),
    path(
        "evidence/<int:evidence_id>/thumbnail/",
        evidence.evidence_file,
        {"part": "thumbnail"},
        name="thumbnail",
    ),
    path("map/", maps.unit_map, name="unit-map"),
    path("measurements/new/", maps.measure, name="measurement-new"),
    path("sign/", evidence.sign, name="sign"),
]

urlpatterns = [path("units/<int:pk>/", include(of_a_unit))]
