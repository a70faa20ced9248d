"""Filling in the editor's forms as a browser would, without one."""

from django.urls import reverse

from tests.support.cast import signed_in

HTMX = {"HX-Request": "true"}


class OpenForm:
    def __init__(self, client, response):
        self.client, self.response = client, response
        self.form, self.action = response.context["form"], response.context["action"]
        self.base = response.context["base"]

    def values(self):
        shown = {field.name: field.value() for field in self.form}
        return {name: "on" if value is True else value for name, value in shown.items() if value}

    def save(self, **typed):
        assert typed.keys() <= {*self.form.fields, "preview"}
        data = self.values() | typed | {"base": self.base}
        return self.client.post(self.action, data, headers=HTMX)


class Editor:
    def __init__(self, user, system):
        self.client, self.system = signed_in(user), system

    def open(self, name, *positions):
        url = reverse(name, args=[self.system.pk, *positions])
        return OpenForm(self.client, self.client.get(url, headers=HTMX))

    def save(self, route, /, *positions, **typed):
        response = self.open(route, *positions).save(**typed)
        assert response.status_code == 200, response.context["form"].errors
        return response

    def errors(self, route, /, *positions, **typed):
        response = self.open(route, *positions).save(**typed)
        assert response.status_code == 422
        return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}

    def arrange(self, action, *positions, base=None):
        name = "arrange_part" if len(positions) == 2 else "arrange_subsystem"
        data = {"action": action, "base": base or self.revision().number}
        return self.client.post(
            reverse(name, args=[self.system.pk, *positions]), data, headers=HTMX
        )

    def page(self, **query):
        return self.client.get(self.system.get_absolute_url(), query)

    def revision(self):
        self.system.refresh_from_db()
        return self.system.current

    def document(self):
        return self.revision().document
