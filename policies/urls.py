from django.contrib.auth import views as auth
from django.urls import URLPattern, path, reverse_lazy

from .office.access import EVERYONE, allow, public
from .views import (
    account,
    acreage,
    book,
    boundaries,
    calculator,
    conditions,
    double_cropping,
    gaps,
    imports,
    office,
    people,
    terms,
)

urlpatterns: list[URLPattern] = [
    path("setup/", account.first_administrator, name="setup"),
    path("sign-in/", account.sign_in, name="sign-in"),
    path("sign-in/code/", account.one_time_code, name="one-time-code"),
    path("sign-out/", public(auth.LogoutView.as_view()), name="sign-out"),
    path(
        "password/reset/",
        public(
            auth.PasswordResetView.as_view(
                form_class=account.ResetForm, extra_email_context=account.SITE
            )
        ),
        name="password_reset",
    ),
    path(
        "password/sent/", public(auth.PasswordResetDoneView.as_view()), name="password_reset_done"
    ),
    path(
        "password/reset/<uidb64>/<token>/",
        public(
            auth.PasswordResetConfirmView.as_view(
                form_class=account.NewPasswordForm, success_url=reverse_lazy("sign-in")
            )
        ),
        name="password_reset_confirm",
    ),
    path("account/", account.account, name="account"),
    path(
        "account/password/",
        allow(*EVERYONE)(
            auth.PasswordChangeView.as_view(
                form_class=account.ChangePasswordForm, success_url=reverse_lazy("account")
            )
        ),
        name="password-change",
    ),
    path("account/codes/on/", account.one_time_setup, name="one-time-setup"),
    path("account/codes/off/", account.one_time_stop, name="one-time-stop"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="token-revoke"),
    #
    path("agents/", people.agents, name="agents"),
    path("agents/new/", people.edit_agent, name="agent-new"),
    path("agents/<int:pk>/", people.edit_agent, name="agent-edit"),
    path("policyholders/", people.policyholders, name="policyholders"),
    path("policyholders/new/", people.edit_policyholder, name="policyholder-new"),
    path("policyholders/<int:pk>/", people.policyholder, name="policyholder"),
    path("policyholders/<int:pk>/edit/", people.edit_policyholder, name="policyholder-edit"),
    path("policyholders/<int:pk>/successor/", people.edit_succession, name="succession"),
    path(
        "policyholders/<int:pk>/successor/remove/",
        people.remove_succession,
        name="succession-remove",
    ),
    path("policyholders/<int:pk>/conflict/", people.declare_conflict, name="conflict"),
    path("policyholders/<int:pk>/policies/<slug:crop>/", book.new_policy, name="policy-new"),
    path("policies/", book.policies, name="policies"),
    path("policies/<int:pk>/", book.policy, name="policy"),
    path("policies/<int:pk>/edit/", book.edit_policy, name="policy-edit"),
    path("policies/<int:pk>/renew/", book.renew_policy, name="policy-renew"),
    path("policies/<int:pk>/history/", book.policy_history, name="policy-history"),
    path(
        "policies/<int:pk>/double-cropping/",
        double_cropping.double_cropping,
        name="double-cropping",
    ),
    path("policies/<int:pk>/units/new/", acreage.new_unit, name="unit-new"),
    path("units/<int:pk>/edit/", acreage.edit_unit, name="unit-edit"),
    path("units/<int:pk>/lines/new/", acreage.edit_line, name="line-new"),
    path("units/<int:pk>/lines/<int:line_id>/", acreage.edit_line, name="line-edit"),
    path("units/<int:pk>/lines/<int:line_id>/remove/", acreage.remove_line, name="line-remove"),
    path(
        "units/<int:pk>/lines/<int:line_id>/boundary/", boundaries.choose_boundary, name="boundary"
    ),
    path("outlines/", boundaries.outlines_in_view, name="outlines"),
    #
    path("terms/", terms.terms_list, name="terms-list"),
    path("terms/new/<slug:crop>/", terms.new_terms, name="terms-new"),
    path("terms/edit/", terms.edit_many, name="terms-edit-many"),
    path("terms/copy/", terms.copy_forward, name="terms-copy"),
    path("terms/missing/", gaps.missing, name="terms-missing"),
    path("terms/<int:pk>/", terms.terms_page, name="terms"),
    path("terms/<int:pk>/edit/", terms.edit_terms, name="terms-edit"),
    path("terms/<int:pk>/remove/", terms.remove_terms, name="terms-remove"),
    path("terms/<int:pk>/condition/", conditions.edit_condition, name="condition-new"),
    path(
        "terms/<int:pk>/conditions/<slug:name>/", conditions.edit_condition, name="condition-edit"
    ),
    path(
        "terms/<int:pk>/conditions/<slug:name>/remove/",
        conditions.remove_condition,
        name="condition-remove",
    ),
    path("counties/", office.counties, name="counties"),
    path("counties/suggestions/", terms.county_suggestions, name="county-suggestions"),
    path("counties/<int:pk>/", office.edit_county, name="county-edit"),
    #
    path("office/", office.office_page, name="office"),
    path("office/settings/", office.edit_office, name="office-edit"),
    path("office/history/", office.office_history, name="office-history"),
    path("staff/", office.staff_list, name="staff"),
    path("staff/new/", office.edit_staff, name="staff-new"),
    path("staff/<int:pk>/", office.edit_staff, name="staff-edit"),
    #
    path("imports/", imports.imports, name="imports"),
    path("imports/<int:pk>/", imports.job_page, name="import"),
    path("imports/<int:pk>/cancel/", imports.cancel, name="import-cancel"),
    path("imports/<int:pk>/undo/", imports.undo, name="import-undo"),
    path("units/<int:pk>/production/upload/", imports.upload_for_a_unit, name="production-upload"),
    path("imports/<slug:kind>/new/", imports.upload, name="import-new"),
    path("imports/<slug:kind>/template/", imports.template, name="import-template"),
    path("imports/<slug:kind>/export/", imports.export, name="export"),
    #
    path("calculator/", calculator.choose, name="calculator"),
    path("calculator/<slug:crop>/", calculator.calculate, name="calculate"),
]

for kind in book.PAPERS:
    papers = f"policies/<int:pk>/{kind}/"
    which = {"kind": kind}
    urlpatterns += [
        path(f"{papers}new/", book.edit_paper, which, name=f"{kind}-new"),
        path(f"{papers}<int:paper_id>/", book.edit_paper, which, name=f"{kind}-edit"),
        path(f"{papers}<int:paper_id>/copy/", book.paper_copy, which, name=f"{kind}-copy"),
    ]
for kind in office.ENTRIES:
    which = {"kind": kind}
    urlpatterns += [
        path(f"office/{kind}/new/", office.add_entry, which, name=f"{kind}-new"),
        path(f"office/{kind}/<int:pk>/remove/", office.remove_entry, which, name=f"{kind}-remove"),
    ]
urlpatterns += [
    path(f"office/{kind}/new/", office.add_coded, {"kind": kind}, name=f"{kind}-new")
    for kind in office.CODED
]
urlpatterns += [
    path(f"office/{kind}/<int:pk>/", office.edit_traits, {"kind": kind}, name=f"{kind}-edit")
    for kind in office.CODED
]
urlpatterns += [path("office/types-and-practices/", office.coded_list, name="coded")]
