from typing import Any

from policies.models import Assignment, Succession, Transfer
from policies.web.forms import ModelForm

from .book import PaperForm


class AssignmentForm(PaperForm):
    class Meta(ModelForm.Meta):
        model = Assignment
        fields = ["name", "received_on", "released_on"]


class TransferForm(PaperForm):
    class Meta(ModelForm.Meta):
        model = Transfer
        fields = ["name", "address", "unit", "part", "transferred_on", "approved_on"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        unit: Any = self.fields["unit"]
        unit.queryset = self.instance.policy.units.all()
        unit.empty_label = "All of the policy"


class SuccessionForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Succession
        fields = ["ended_on", "name", "address", "ground"]
