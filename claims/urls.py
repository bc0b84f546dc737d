from django.urls import include, path

from .views import claims, dashboard, feed, finish, home, lists, notices, offline, review, units

of_a_notice = [
    path("", notices.receipt, name="notice"),
    path("receipt.pdf", notices.receipt, {"as_pdf": True}, name="notice-pdf"),
    path("edit/", notices.edit_notice, name="notice-edit"),
    path("discard/", notices.discard_draft, name="notice-discard"),
    path("confirm/", notices.follow_up, {"step": "confirmed_at"}, name="notice-confirm"),
    path("contact/", notices.follow_up, {"step": "contacted_at"}, name="notice-contact"),
]

of_a_claim = [
    path("", claims.claim_page, name="claim"),
    path("dates/", claims.edit_dates, name="claim-dates"),
    path("finish/", finish.finish, name="claim-finish"),
    path("answers/<int:answer_id>/take-back/", finish.take_back, name="answer-take-back"),
    path("defer/", finish.defer, name="claim-defer"),
    path("stop-waiting/", finish.stop_waiting, name="claim-stop-waiting"),
    path("submit/", claims.submit, name="claim-submit"),
    path("recall/", claims.recall, name="claim-recall"),
    path("withdraw/", claims.withdraw, name="claim-withdraw"),
    path("reopen/", claims.reopen, name="claim-reopen"),
    path("approve/", review.approve, name="claim-approve"),
    path("return/", review.send_back, name="claim-return"),
    path("deny/", review.deny, name="claim-deny"),
    path("refer/", review.refer, name="claim-refer"),
    path("case.json", claims.case_file, name="case"),
    path("file.zip", claims.claim_file, name="claim-file"),
    path("denials/<int:review_id>.pdf", claims.denial_letter, name="denial"),
    path("versions/<int:version>/", claims.report, name="report"),
    path("versions/<int:version>/report.pdf", claims.report_pdf, name="report-pdf"),
    path("versions/<int:version>/case.json", claims.case_file, name="frozen-case"),
    path("payments/<int:payment_id>/", review.record_payment, name="payment"),
    path("payments/<int:payment_id>/postpone/", review.postpone_payment, name="payment-postpone"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("queue/next/", home.next_in_queue, name="queue-next"),
    path("dashboard/", dashboard.dashboard, name="dashboard"),
    path("policies/<int:pk>/notices/new/", notices.new_notice, name="notice-new"),
    path("policies/<int:pk>/notices/preview/", notices.preview_notice, name="notice-preview"),
    path("notices/<uuid:filing>/", include(of_a_notice)),
    path("units/", lists.units, name="units"),
    path("units/assign/", review.assign, name="assign"),
    path("units/<int:pk>/", units.unit_page, name="unit"),
    path("units/<int:pk>/history/", units.unit_history, name="unit-history"),
    path("units/<int:pk>/claims/new/", claims.start_claim, name="claim-new"),
    path("claims/", lists.claims, name="claims"),
    path("claims/<int:pk>/", include(of_a_claim)),
    path("deadlines/", lists.deadlines, name="deadlines"),
    path("deadlines/<int:pk>/finding/", notices.late_finding, name="late-finding"),
    path("payments/", lists.payments, name="payments"),
    path("reminders/", lists.reminders, name="reminders"),
    path("reminders/read/", lists.mark_read, name="reminders-read"),
    path("account/calendar/", feed.manage_feed, name="feed-settings"),
    path("calendar/<slug:secret>.ics", feed.feed, name="feed"),
    path("service-worker.js", offline.service_worker, name="service-worker"),
    path("device/", offline.outbox, name="outbox"),
    path("device/pages/", offline.pages_to_keep, name="offline-pages"),
]
