# `make run`, with the environment that has sca activated. The program finds it through python3 on PATH.
PYTHON ?= python3
config = $(shell $(PYTHON) -c "import sysconfig; print(sysconfig.get_config_var('$(1)') or '')")
INCLUDES = -I"$(call config,INCLUDEPY)" -I"$(shell $(PYTHON) -c 'import sca; print(sca.get_include())')"
PYTHON_LIBS = -L"$(call config,LIBDIR)" -L"$(call config,LIBPL)" -Wl,-rpath,"$(call config,LIBDIR)" \
	-lpython$(call config,LDVERSION) $(call config,LIBS) $(call config,SYSLIBS) \
	$(if $(filter 0,$(call config,Py_ENABLE_SHARED)),$(call config,LINKFORSHARED) $(call config,MODLIBS))
CFLAGS ?= -O2

%: %.c
	$(CC) $(CFLAGS) $(INCLUDES) $< -o $@ $(LDFLAGS) $(PYTHON_LIBS)

.PHONY: run
run: cans
	./cans
