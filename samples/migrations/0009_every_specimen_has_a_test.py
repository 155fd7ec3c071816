from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("samples", "0008_tests_from_specimens")]

    operations = [
        migrations.AlterField(
            model_name="specimen",
            name="test",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="specimens", to="samples.test"),
        ),
        migrations.RemoveField(model_name="result", name="inputs"),
        migrations.RemoveField(model_name="sample", name="returned_for"),
    ]
