"""Build and run:

python setup.py build_ext --inplace
python -c "import arm; print(arm.follow([(1.2, 0.5), (1.1, 0.7)]))"
"""

from Cython.Build import cythonize
from setuptools import Extension, setup

import sca

setup(ext_modules=cythonize([Extension("arm", ["arm.pyx"], include_dirs=[sca.get_include()])]))
