import gc
import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

# A large system is tens of thousands of short-lived objects. At the default of 700, every other
# request about one would also pay for a collection of the whole heap.
gc.set_threshold(50_000)
