from typing import Any

from django.db import migrations, models


def mark_practice(apps: Any, _: Any) -> None:
    filings = apps.get_model("web", "Filing").objects
    filings.filter(case__settings__made_up=True).update(practice=True)


class Migration(migrations.Migration):
    dependencies = (("web", "0002_exchange"),)

    operations = (
        migrations.AddField("filing", "practice", models.BooleanField(default=False)),
        migrations.AddField("filing", "acknowledged", models.JSONField(default=list)),
        migrations.AddField("registerentry", "practice", models.BooleanField(default=False)),
        migrations.AlterModelManagers("registerentry", [("with_practice", models.Manager())]),
        migrations.RunPython(mark_practice, migrations.RunPython.noop),
    )
